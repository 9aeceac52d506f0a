// What a limiter says when it refuses.
import { NEVER, of } from 'rxjs';
import { fanOut, limitBy, Limiter } from '../../src/index.js';
import { quotaOf } from '../../src/internal/quota.js';
import type { Machine } from '../../src/limit/limiterBase.js';
import { record } from '../support/record.js';

it.each([
  [5, 'Limiter: rate must be { limit, interval }, or an array of those; got 5'],
  [
    { limit: 1, interval: 20, weighted: true },
    'Limiter: an assignment to rate may change only the limits. Keep each interval, weighted and from',
  ],
])('assigning the rate %j says what is allowed', (rate, message) => {
  const limiter = new Limiter({ rate: { limit: 1, interval: 10 } });
  expect(() => (limiter.rate = rate as never)).toThrow(message);
});

it('a call beyond capacity is told the way out', () => {
  const limiter = new Limiter({ capacity: 0 });
  limiter.pause();
  expect(record(of(1).pipe(limitBy(limiter))).error).toMatchObject({
    message: 'limitBy: more than 0 calls would wait; raise capacity or call later',
  });
});

it('a finite concurrency beside limiterKey is out of range', () => {
  const options = { concurrency: 2, limiter: new Limiter({ perKey: {} }), limiterKey: String };
  expect(() => fanOut(() => NEVER, options)).toThrow(RangeError);
});

it('work with no key fails as soon as a lower limit makes it too heavy, at a limiter with keys', () => {
  const rate = { limit: 9, interval: 0, weighted: true };
  const limiter = new Limiter({ rate, perKey: {} });
  record(of(1).pipe(limitBy(limiter)));
  limiter.pause();
  const seen = record(of(1).pipe(limitBy(limiter, { weight: 5 })));
  limiter.rate = { ...rate, limit: 1 };
  expect(seen.error).toBeInstanceOf(RangeError);
});

it('assigning the rate looks at the waiting calls only if a weighted limit falls', () => {
  const rates = (calls: number, tokens: number) => [
    { limit: calls, interval: 1 },
    { limit: tokens, interval: 2, weighted: true },
  ];
  const limiter = new Limiter({ rate: rates(5, 5) });
  const places = jest.spyOn(quotaOf(limiter) as Machine, 'places');
  for (const [calls, tokens] of [
    [5, 5],
    [1, 5],
    [1, 9],
  ])
    limiter.rate = rates(calls, tokens);
  expect(places).not.toHaveBeenCalled();
  limiter.rate = rates(1, 8);
  expect(places).toHaveBeenCalledTimes(1);
});

it('a lower limit asks only the calls that it makes too heavy', () => {
  const rate = { limit: 9, interval: 1, weighted: true };
  const limiter = new Limiter({ rate });
  limiter.pause();
  const calls = [1, 5, 1].map((weight) => record(of(1).pipe(limitBy(limiter, { weight }))));
  const acquire = jest.spyOn(quotaOf(limiter)!, 'acquire');
  limiter.rate = { ...rate, limit: 2 };
  expect(calls.map(({ end }) => end)).toEqual([undefined, 'error', undefined]);
  expect(acquire).toHaveBeenCalledTimes(1);
});

it('a pool that waits takes none of the capacity, and is not refused when that is used up', () => {
  const limiter = new Limiter({ capacity: 1 });
  const resume = limiter.pause();
  const pool = () => record(of(1).pipe(fanOut((n) => of(n), { concurrency: 1, limiter })));
  const call = () => record(of(1).pipe(limitBy(limiter)));
  const seen = [pool(), call(), pool(), call()];
  resume();
  expect(seen.map(({ end }) => end)).toEqual(['complete', 'complete', 'complete', 'error']);
});

it.each([
  [1e-12, 'complete'],
  [2e-12, undefined],
])('rounding is forgiven up to a relative 1e-12: an excess of %d', (weight, end) => {
  const limiter = new Limiter({ rate: { limit: 1, interval: 60_000, weighted: true } });
  record(of(1).pipe(limitBy(limiter)));
  const seen = record(of(1).pipe(limitBy(limiter, { weight })));
  seen.subscription.unsubscribe();
  expect(seen.end).toBe(end);
});

it("a bad capacity of a key is named as the key's", () => {
  expect(() => new Limiter({ perKey: { capacity: -1 } })).toThrow('Limiter: perKey.capacity must be');
});
