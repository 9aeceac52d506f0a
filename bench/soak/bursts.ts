import assert from 'node:assert';
import { Subject, type OperatorFunction } from 'rxjs';
import { barrierZipWith, delayStage, expireAfter, fanOut, generationBuffer } from 'rxjs-barrier';
import { liveHeap } from '../measure.js';
import type { SoakResult } from './result.js';

const BURST = 150_000;

/** Gives an operator a burst, lets it drain, and measures the heap with the subscription still open. */
function burst(
  name: string,
  operator: OperatorFunction<number, unknown>,
  drain = (): void => {},
): () => Promise<SoakResult> {
  return async () => {
    const source = new Subject<number>();
    let delivered = 0;
    let drained!: () => void;
    const subscription = source.pipe(operator).subscribe(() => ++delivered === BURST && drained());
    const heaps = [liveHeap()];
    await new Promise<void>((resolve) => {
      drained = resolve;
      for (let n = 0; n < BURST; n++) source.next(n);
      heaps.push(liveHeap());
      drain();
    });
    heaps.push(liveHeap());
    assert(!subscription.closed);
    subscription.unsubscribe();
    return { name: `a burst into ${name}`, heaps, account: `${delivered} delivered`, mayPeak: true };
  };
}

const partner = new Subject<number>();
const flush = new Subject<void>();

export const bursts = [
  burst('barrierZip', barrierZipWith([partner]), () => {
    for (let n = 0; n < BURST; n++) partner.next(n);
  }),
  burst('generationBuffer', generationBuffer(2, { party: () => 'one', flush }), () => flush.next()),
  burst('delayStage', delayStage(1)),
  burst('expireAfter', expireAfter(1, { key: (n) => n })),
  burst(
    'fanOut',
    fanOut(async (n) => n, { concurrency: 4 }),
  ),
  burst(
    'fanOut, keyed and ordered',
    fanOut(async (n) => n, { concurrency: 4, ordered: true, key: (n) => n >> 1 }),
  ),
];
