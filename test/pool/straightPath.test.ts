// The short cuts of a pool behave as the long way does, so these count the work that they save.
import { asyncScheduler, firstValueFrom, NEVER, Observable, of, range, Subject, toArray } from 'rxjs';
import { fanOut, gather, Limiter, Valve } from '../../src/index.js';
import { Heap } from '../../src/internal/collections/heap.js';
import { Jobs } from '../../src/pool/jobs.js';
import { InputOrder } from '../../src/pool/order.js';
import { Pool } from '../../src/pool/pool.js';
import { deferred, record, settle, upTo } from '../support/record.js';

afterEach(() => jest.restoreAllMocks());

describe.each([{}, { ordered: true }])('a plain pool with %j', (options) => {
  it('takes no turn of its run loop for a job, and sorts nothing', async () => {
    const [turns, sorts] = [jest.spyOn(Pool.prototype, 'drainLoop'), jest.spyOn(Heap.prototype, 'place')];
    const input = new Subject<number>();
    const seen = record(input.pipe(fanOut(async (n) => n, { concurrency: 4, ...options })));
    for (const n of upTo(100)) input.next(n);
    await settle();
    // The last four find nothing to start in their slots.
    expect([seen.values, turns.mock.calls.length, sorts.mock.calls.length]).toEqual([upTo(100), 4, 0]);
  });

  it('takes none for a synchronous job either', () => {
    const turns = jest.spyOn(Pool.prototype, 'drainLoop');
    const input = new Subject<number>();
    const seen = record(input.pipe(fanOut((n) => of(n), { concurrency: 4, ...options })));
    for (const n of upTo(100)) input.next(n);
    expect([seen.values, turns.mock.calls.length]).toEqual([upTo(100), 0]);
  });
});

it('a job that starts in the slot of a promise streams at once, in an ordered pool', async () => {
  const [first, second] = [deferred<string>(), new Subject<string>()];
  const seen = record(
    of(first.promise, second).pipe(fanOut((work) => work, { concurrency: 1, ordered: true })),
  );
  first.resolve('a');
  await settle();
  second.next('b');
  expect(seen.values).toEqual(['a', 'b']);
});

it('an error on a straight path fails the stream', async () => {
  const boom = new Error('boom');
  const valve = new Valve();
  jest.spyOn(valve, 'hold').mockReturnValue(() => {
    throw boom;
  });
  const job = (n: number) => (n === 0 ? Promise.resolve(n) : NEVER);
  const seen = record(range(2).pipe(fanOut(job, { concurrency: 1, capacity: 1, overflow: valve })));
  await settle();
  expect(seen).toMatchObject({ values: [0], error: boom });
});

it('asks for one admission for a value that finds no backlog', () => {
  const admissions = jest.spyOn(Jobs.prototype, 'admitAhead');
  record(range(10).pipe(fanOut(() => NEVER, { concurrency: 10, limiter: new Limiter({}) })));
  expect(admissions).toHaveBeenCalledTimes(10);
});

it('looks for pulls to let go only if a job has had one', () => {
  const looks = jest.spyOn(InputOrder.prototype, 'jobsAfterCut');
  const seen = record(range(3).pipe(fanOut((n) => of(n), { concurrency: 1, ordered: true })));
  expect([seen.end, looks.mock.calls.length]).toEqual(['complete', 0]);
});

it('keeps no deadline for a job that has only cancelOn', () => {
  const readingsOf = (count: number) => {
    const now = jest.spyOn(asyncScheduler, 'now').mockClear();
    record(range(count).pipe(fanOut(() => NEVER, { concurrency: 1, cancelOn: () => NEVER })));
    return now.mock.calls.length;
  };
  expect(readingsOf(100)).toBe(0);
});

describe('gather', () => {
  it.each([
    ['a promise', (n: number) => Promise.resolve(n)],
    [
      'a thenable',
      (n: number) => ({ then: (resolve: (n: number) => void) => resolve(n) }) as PromiseLike<number>,
    ],
  ])('subscribes to nothing for a job that is %s', async (_, job) => {
    const subscriptionsFor = async (count: number) => {
      const subscribe = jest.spyOn(Observable.prototype, 'subscribe').mockClear();
      expect(await firstValueFrom(gather(upTo(count), job, { concurrency: 2 }))).toEqual(upTo(count));
      return subscribe.mock.calls.length;
    };
    expect(await subscriptionsFor(50)).toBe(await subscriptionsFor(1));
  });

  it('makes no signal for a job that is an Observable or an array', async () => {
    const signals = jest.spyOn(AbortController.prototype, 'signal', 'get');
    const results = gather([of(1), [2]], (work) => work, { concurrency: 2 });
    expect([await firstValueFrom(results.pipe(toArray())), signals.mock.calls.length]).toEqual([[[1, 2]], 0]);
  });
});
