import assert from 'node:assert';
import { EMPTY, map, of, raceWith, type Observable } from 'rxjs';
import { barrierJoin, batchCalls, fanOut, Limiter, pull, toAsyncIterable } from 'rxjs-barrier';
import { activeTimers, liveHeap } from '../measure.js';
import { count } from '../streams.js';
import type { SoakResult } from './result.js';

const ORDERS = 5_000_000;
// Each tenant has four orders, and is never seen again.
const tenantOf = (order: number): number => Math.floor(order / 4);

/** Orders joined to prices by key, through a pool that is limited per key, whose jobs are batched calls. No valve. */
export async function tenants(): Promise<SoakResult> {
  const counts = { answered: 0, refused: 0, withdrawn: 0, batches: 0 };
  const limiter = new Limiter({
    concurrency: 500,
    perKey: { concurrency: 2, rate: { limit: 8, interval: 1, weighted: true, from: 'end' } },
  });
  const bulk = new Limiter({ concurrency: 4 });
  const load = async (orders: readonly number[]): Promise<(number | Error)[]> => {
    counts.batches++;
    return orders.map((order) => (order % 10_000 === 1 ? new Error('refused') : order));
  };
  const confirm = batchCalls(load, { maxSize: 100, limiter: bulk });
  // One caller in a thousand leaves before its batch does.
  const call = (order: number): Observable<number> =>
    order % 1000 === 2 ? confirm(order).pipe(raceWith(of(-1))) : confirm(order);

  const answers = barrierJoin([pull(count(ORDERS)), pull(count(ORDERS))], {
    at: (order) => order,
    key: tenantOf,
    lead: 0,
    match: 'latest',
    tolerance: 10,
  }).pipe(
    map(([order, price]) => (assert.equal(price, order), order)),
    fanOut(call, {
      concurrency: Infinity,
      capacity: 1000,
      limiter,
      limiterKey: tenantOf,
      weight: () => 2,
      actualWeight: () => 1,
      recover: () => (counts.refused++, EMPTY),
    }),
  );

  const heaps: number[] = [];
  for await (const answer of toAsyncIterable(answers, { capacity: 1000 })) {
    if (answer < 0) counts.withdrawn++;
    else if (++counts.answered % 250_000 === 0) heaps.push(liveHeap());
  }
  const { answered, refused, withdrawn, batches } = counts;
  assert.deepEqual(
    [answered + refused + withdrawn, refused, withdrawn],
    [ORDERS, ORDERS / 10_000, ORDERS / 1000],
  );
  assert.deepEqual(
    [limiter.running, limiter.waiting, bulk.running, bulk.waiting, activeTimers()],
    [0, 0, 0, 0, 0],
  );
  return {
    name: '10M values, 1.25M keys: linked pulls, keyed join, limits per key, batchCalls',
    heaps,
    account: `${answered} answered in ${batches} batches, ${refused} refused, ${withdrawn} withdrawn`,
  };
}
