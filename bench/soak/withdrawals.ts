import assert from 'node:assert';
import { getEventListeners } from 'node:events';
import { EMPTY, NEVER, Subject, type ObservableInput } from 'rxjs';
import { fanOut, pull, type Notifier } from 'rxjs-barrier';
import { activeTimers, liveHeap } from '../measure.js';
import { count } from '../streams.js';
import type { SoakResult } from './result.js';

const JOBS = 5_000_000;

const isCancelled = (n: number): boolean => n % 100 === 1 || n % 100 === 2;
const expires = (n: number): boolean => n % 5000 === 3;

/** One pool that never rests, whose every job has a deadline and a notifier. Two of the notifiers outlive all the jobs. */
export async function withdrawals(): Promise<SoakResult> {
  const counts = { delivered: 0, cancelled: 0, expired: 0 };
  const [shutdown, logout] = [new AbortController(), new Subject<void>()];

  function cancelOn(n: number): Notifier {
    if (!isCancelled(n)) return n % 2 ? shutdown.signal : logout;
    if (n % 2) return Promise.resolve();
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    return controller.signal;
  }

  const work = (n: number): ObservableInput<number> =>
    isCancelled(n) || expires(n) ? NEVER : Promise.resolve(n);
  const results = pull(count(JOBS)).pipe(
    fanOut(work, {
      concurrency: 64,
      cancelOn,
      deadline: (n) => (expires(n) ? 5 : 60_000),
      recover: () => (counts.expired++, EMPTY),
      onDrop: () => counts.cancelled++,
    }),
  );
  const heaps: number[] = [];
  await results.forEach(() => {
    if (++counts.delivered % 250_000 === 0) heaps.push(liveHeap());
  });

  const { delivered, cancelled, expired } = counts;
  assert.deepEqual([delivered + cancelled + expired, cancelled, expired], [JOBS, JOBS / 50, JOBS / 5000]);
  assert.deepEqual(
    [activeTimers(), getEventListeners(shutdown.signal, 'abort').length, logout.observed],
    [0, 0, false],
  );
  return {
    name: '5M jobs in one pool, each with cancelOn and a deadline',
    heaps,
    account: `${delivered} delivered, ${cancelled} cancelled, ${expired} expired`,
  };
}
