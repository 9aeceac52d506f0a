import assert from 'node:assert';
import { catchError, concatMap, EMPTY, NEVER, range, type ObservableInput } from 'rxjs';
import { delayStage, fanOut, generationBuffer, JobTimeoutError, pull, Valve } from 'rxjs-barrier';
import { liveHeap } from '../measure.js';
import type { SoakResult } from './result.js';

const VALUES = 10_000_000;
// 'collect' keeps every error until the pool ends, so a long stream runs as a series of finite pools.
const PER_POOL = 100_000;

function* numbers(from: number): Generator<number> {
  for (let n = from; n < from + PER_POOL; n++) yield n;
}

function work(n: number): ObservableInput<number> {
  if (n % 5000 === 1) return NEVER;
  return n % 1000 === 2 ? Promise.reject('failed') : Promise.resolve(n);
}

export async function pipeline(): Promise<SoakResult> {
  const timesSeen = new Uint8Array(VALUES);
  const count = { delivered: 0, failed: 0, timedOut: 0 };
  const heaps: number[] = [];
  const valve = new Valve();
  const shared = { overflow: valve, onDrop: (n: number): unknown => timesSeen[n]++ };
  const pool = (batch: number): ObservableInput<number> =>
    pull(numbers(batch * PER_POOL), valve).pipe(
      // Keys never come back, so any that the pool kept would show.
      fanOut(work, {
        ...shared,
        concurrency: 64,
        capacity: 256,
        key: (n) => n >> 2,
        timeout: 20,
        jobErrors: 'collect',
      }),
      catchError(({ errors }: AggregateError) => {
        for (const error of errors) count[error instanceof JobTimeoutError ? 'timedOut' : 'failed']++;
        return EMPTY;
      }),
    );
  await range(0, VALUES / PER_POOL)
    .pipe(
      concatMap(pool),
      delayStage(1, { ...shared, capacity: 4096 }),
      generationBuffer(100, { timeout: 50 }),
    )
    .forEach(({ generation, values }) => {
      for (const n of values) timesSeen[n]++;
      count.delivered += values.length;
      if (generation % 5000 === 4999) heaps.push(liveHeap());
    });
  assert(
    timesSeen.every((times) => times === 1),
    'each value is delivered or dropped once',
  );
  assert.equal(count.delivered + count.failed + count.timedOut, VALUES);
  const account = `${count.delivered} delivered, ${count.failed} failed, ${count.timedOut} timed out`;
  return { name: '10M values: valve, keyed pool, delay, generations', heaps, account };
}
