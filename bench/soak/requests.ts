import assert from 'node:assert';
import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { firstValueFrom, NEVER, type Observable } from 'rxjs';
import { batchCalls, gatherSettled, Limiter } from 'rxjs-barrier';
import { activeTimers, liveHeap } from '../measure.js';
import type { SoakResult } from './result.js';

const REQUESTS = 500_000;
// Few, or the heap would mostly tell how far each had got when it was sampled.
const CLIENTS = 20;

/** A server's requests, each in its own context, that wait for each other at a limiter and a `batchCalls`. */
export async function requests(): Promise<SoakResult> {
  // Large enough to show, if even a few contexts were kept.
  const storage = new AsyncLocalStorage<{ id: number; payload: number[] }>();
  const limiter = new Limiter({ concurrency: 5, perKey: { concurrency: 1 } });
  const lookUp = batchCalls(async (ids: readonly number[]) => ids, { maxWait: 'tick' });
  const shutdown = new AbortController();
  const counts = { served: 0, expired: 0, strays: 0 };
  const heaps: number[] = [];

  async function serve(id: number): Promise<void> {
    const checkContext = (): unknown => (counts.strays += Number(storage.getStore()?.id !== id));
    const hangs = id % 5000 === 1;
    const call = (): Observable<number> => (checkContext(), hangs ? NEVER : lookUp(id));
    const outcomes = await firstValueFrom(
      gatherSettled([1, 2], call, {
        concurrency: Infinity,
        limiter,
        limiterKey: () => id >> 2,
        deadline: hangs ? 5 : 60_000,
        signal: shutdown.signal,
      }),
    );
    await limiter.run(checkContext);
    if (outcomes.every(({ status }) => status === 'fulfilled')) counts.served++;
    else counts.expired++;
  }

  let started = 0;
  async function client(): Promise<void> {
    while (started < REQUESTS) {
      const id = started++;
      await storage.run({ id, payload: Array(100).fill(id) }, () => serve(id));
      if (id % (REQUESTS / 20) === REQUESTS / 40) heaps.push(liveHeap());
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  storage.disable();

  const { served, expired, strays } = counts;
  assert.deepEqual([served + expired, expired, strays], [REQUESTS, REQUESTS / 5000, 0]);
  assert.deepEqual(
    [limiter.running, limiter.waiting, activeTimers(), getEventListeners(shutdown.signal, 'abort').length],
    [0, 0, 0, 0],
  );
  return {
    name: '500,000 requests, each in its own context: gather with a deadline, limits per key, batchCalls',
    heaps,
    account: `${served} served, ${expired} expired, none in another's context`,
  };
}
