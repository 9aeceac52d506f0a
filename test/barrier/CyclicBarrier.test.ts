import { getEventListeners } from 'node:events';
import { firstValueFrom, NEVER, Subject, finalize, timer, VirtualTimeScheduler } from 'rxjs';
import { BarrierTimeoutError, BrokenBarrierError, CyclicBarrier } from '../../src/index.js';
import { deferred, record, settle, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

const boom = new Error('boom');
const stateOf = ({ parties, waiting, broken, generation }: CyclicBarrier) => ({
  parties,
  waiting,
  broken,
  generation,
});
const arrivals = (barrier: CyclicBarrier, count: number) => upTo(count).map(() => record(barrier.arrive()));

function expectBroken(error: unknown, cause: unknown, because: string) {
  expect(error).toBeInstanceOf(BrokenBarrierError);
  expect(error).toMatchObject({
    name: 'BrokenBarrierError',
    cause,
    message: `CyclicBarrier: the barrier broke because ${because}; reset() mends it`,
  });
}

function expectUsable(barrier: CyclicBarrier) {
  const { generation, parties } = barrier;
  expect(arrivals(barrier, parties).map(({ values }) => values)).toEqual(
    upTo(parties).map((index) => [{ generation, index }]),
  );
  expect(stateOf(barrier)).toEqual({ parties, waiting: 0, broken: false, generation: generation + 1 });
}

describe('releasing', () => {
  it('lets a single party through at once, and runs the action each time', () => {
    const action = jest.fn();
    const barrier = new CyclicBarrier(1, { action });
    expectUsable(barrier);
    expectUsable(barrier);
    expect(action.mock.calls).toEqual([[0], [1]]);
  });

  it('runs exactly 1,000 actions for 100 parties and 1,000 rounds, each when all have arrived', async () => {
    let arrived = 0;
    const arrivedAtAction: number[] = [];
    const barrier = new CyclicBarrier(100, { action: async () => void arrivedAtAction.push(arrived) });
    const party = async () => {
      let inStep = true;
      for (let round = 0; round < 1000; round++) {
        arrived++;
        inStep &&= (await barrier.wait()).generation === round;
      }
      return inStep;
    };
    expect(await Promise.all(upTo(100).map(party))).not.toContain(false);
    expect(arrivedAtAction).toEqual(upTo(1000).map((round) => (round + 1) * 100));
  });

  it('puts surplus arrivals, and those during the action, in the next generations', async () => {
    const action = deferred();
    const barrier = new CyclicBarrier(2, { action: () => action.promise });
    const waiters = arrivals(barrier, 5);
    expect(stateOf(barrier)).toMatchObject({ waiting: 5, generation: 0 });
    action.resolve();
    await settle();
    expect(
      waiters.map(({ values }) => values.map(({ generation, index }) => `${generation}.${index}`).join()),
    ).toEqual(['0.0', '0.1', '1.0', '1.1', '']);
    expect(stateOf(barrier)).toMatchObject({ waiting: 1, generation: 2 });
  });

  it('arrives only on subscribing, once for each', () => {
    const barrier = new CyclicBarrier(2);
    const arrival = barrier.arrive();
    expect(barrier.waiting).toBe(0);
    expect([record(arrival), record(arrival)]).toMatchObject([{ end: 'complete' }, { end: 'complete' }]);
  });

  it('does not wait for an array or a string that the action returns', () => {
    expectUsable(new CyclicBarrier(2, { action: () => [NEVER] }));
    expectUsable(new CyclicBarrier(2, { action: () => 'done' }));
  });

  it('reports its state, and then each change', () => {
    const barrier = new CyclicBarrier(2);
    const { values } = record(barrier.state$);
    arrivals(barrier, 2);
    barrier.abort();
    barrier.reset();
    expect(values.map(({ waiting, broken, generation }) => [waiting, broken, generation])).toEqual([
      [0, false, 0],
      [1, false, 0],
      [0, false, 1],
      [0, true, 1],
      [0, false, 2],
    ]);
  });

  it('leaves no timer or listener behind', () => {
    const barrier = new CyclicBarrier(50);
    const { signal } = new AbortController();
    upTo(49).forEach((n) => record(barrier.arrive({ timeout: 100 - n, signal })));
    expect([jest.getTimerCount(), getEventListeners(signal, 'abort').length]).toEqual([1, 1]);
    record(barrier.arrive({ timeout: 0, signal }));
    expect([jest.getTimerCount(), getEventListeners(signal, 'abort').length]).toEqual([0, 0]);
  });
});

const waysToGiveUp = [
  {
    how: 'timed out',
    cause: expect.any(BarrierTimeoutError),
    start: (barrier: CyclicBarrier) => ({
      waiter: record(barrier.arrive({ timeout: 10 })),
      giveUp: () => jest.advanceTimersByTime(10),
    }),
  },
  {
    how: 'was aborted',
    cause: boom,
    start(barrier: CyclicBarrier) {
      const controller = new AbortController();
      return {
        waiter: record(barrier.arrive({ signal: controller.signal })),
        giveUp: () => controller.abort(boom),
      };
    },
  },
  {
    how: 'unsubscribed',
    cause: expect.objectContaining({ name: 'AbortError', message: 'The waiter unsubscribed' }),
    start(barrier: CyclicBarrier) {
      const waiter = record(barrier.arrive());
      return { waiter, giveUp: () => waiter.subscription.unsubscribe() };
    },
  },
];

describe.each(waysToGiveUp)('a waiter that $how', ({ how, cause, start }) => {
  it('breaks the barrier for those who wait and those who come, until each reset', () => {
    const barrier = new CyclicBarrier(3);
    for (let round = 0; round < 3; round++) {
      const other = record(barrier.arrive());
      const { waiter, giveUp } = start(barrier);
      giveUp();
      expect(waiter.error).toEqual(how === 'unsubscribed' ? undefined : cause);
      for (const { error } of [other, record(barrier.arrive())])
        expectBroken(error, cause, `a waiter ${how}, and onCancel is 'break'`);
      expect(stateOf(barrier)).toMatchObject({ waiting: 0, broken: true });
      barrier.reset();
      expectUsable(barrier);
    }
  });

  it("takes only its own arrival back under 'withdraw'", () => {
    const barrier = new CyclicBarrier(3, { onCancel: 'withdraw' });
    const { giveUp } = start(barrier);
    const other = record(barrier.arrive());
    giveUp();
    expect(stateOf(barrier)).toMatchObject({ waiting: 1, broken: false });
    arrivals(barrier, 2);
    expect(other.values).toEqual([{ generation: 0, index: 0 }]);
  });

  it('breaks nothing once its generation is full', () => {
    const barrier = new CyclicBarrier(2, { action: () => timer(50) });
    const { giveUp } = start(barrier);
    const other = record(barrier.arrive());
    giveUp();
    jest.advanceTimersByTime(50);
    expect([other.values, barrier.broken]).toEqual([[{ generation: 0, index: 1 }], false]);
  });
});

describe('giving up', () => {
  it('says which generation timed out, on the scheduler that it was given', async () => {
    const scheduler = new VirtualTimeScheduler();
    const barrier = new CyclicBarrier(2, { scheduler });
    expectUsable(barrier);
    const wait = barrier.wait({ timeout: 25 });
    scheduler.flush();
    await expect(wait).rejects.toMatchObject({
      name: 'BarrierTimeoutError',
      generation: 1,
      message: 'CyclicBarrier: generation 1 was not full after 25 ms; raise timeout to wait longer',
    });
  });

  it('with a signal that has aborted already leaves the barrier alone', async () => {
    const barrier = new CyclicBarrier(2);
    record(barrier.arrive());
    await expect(barrier.wait({ signal: AbortSignal.abort(boom) })).rejects.toBe(boom);
    expect(stateOf(barrier)).toMatchObject({ waiting: 1, broken: false });
  });

  it('is not what firstValueFrom does when it unsubscribes on release', async () => {
    const barrier = new CyclicBarrier(2);
    await Promise.all([firstValueFrom(barrier.arrive()), firstValueFrom(barrier.arrive())]);
    expectUsable(barrier);
  });
});

describe.each([
  [
    'throws',
    (error: unknown) => {
      throw error;
    },
  ],
  ['rejects', (error: unknown) => Promise.reject(error)],
])('an action that %s', (_, fail) => {
  it.each([boom, undefined])(
    'gives %p to the last arriver and breaks the barrier, until each reset',
    async (error) => {
      let fails = true;
      const barrier = new CyclicBarrier(2, { action: () => fails && fail(error) });
      for (let round = 0; round < 3; round++) {
        fails = true;
        const [first, last] = arrivals(barrier, 2);
        await settle();
        expectBroken(first.error, error, 'its action failed');
        expect(last).toMatchObject({ end: 'error', error });
        fails = false;
        barrier.reset();
        expectUsable(barrier);
      }
    },
  );
});

describe('abort', () => {
  it('keeps its first cause, until each reset', () => {
    const barrier = new CyclicBarrier(2);
    for (let round = 0; round < 3; round++) {
      const waiter = record(barrier.arrive());
      barrier.abort(round);
      barrier.abort('later');
      for (const { error } of [waiter, record(barrier.arrive())])
        expectBroken(error, round, 'abort() was called');
      barrier.reset();
      expectUsable(barrier);
    }
  });

  it('unsubscribes from an action under way', () => {
    const stopped = jest.fn();
    const barrier = new CyclicBarrier(1, { action: () => NEVER.pipe(finalize(stopped)) });
    const waiter = record(barrier.arrive());
    barrier.abort(boom);
    expectBroken(waiter.error, boom, 'abort() was called');
    expect(stopped).toHaveBeenCalledTimes(1);
  });
});

describe('reset', () => {
  it.each(['complete', 'error'] as const)("from the action's teardown outranks the action's %s", (ending) => {
    const work = new Subject<never>();
    const barrier: CyclicBarrier = new CyclicBarrier(2, {
      action: () => work.pipe(finalize(() => barrier.reset())),
    });
    const waiters = arrivals(barrier, 2);
    work[ending](boom);
    for (const { error } of waiters) expect(error).toBeInstanceOf(BrokenBarrierError);
    expect(stateOf(barrier)).toEqual({ parties: 2, waiting: 0, broken: false, generation: 1 });
  });

  it('starts a new generation when idle', () => {
    const barrier = new CyclicBarrier(2);
    upTo(3).forEach(() => barrier.reset());
    expect(barrier.generation).toBe(3);
    expectUsable(barrier);
  });

  it('fails the waiters, each time', () => {
    const barrier = new CyclicBarrier(3);
    for (let round = 0; round < 3; round++) {
      const waiters = arrivals(barrier, 2);
      barrier.reset();
      for (const { error } of waiters) {
        expect(error).toBeInstanceOf(BrokenBarrierError);
        expect(error).toMatchObject({
          message:
            'CyclicBarrier: the barrier was reset during the wait; arrive again to join the new generation',
          cause: { message: 'reset() was called' },
        });
      }
      expectUsable(barrier);
    }
  });

  it.each(['resolve', 'reject'] as const)(
    'during the action ignores that it goes on to %s',
    async (outcome) => {
      const actions = [deferred(), deferred()];
      const barrier = new CyclicBarrier(2, { action: (generation) => actions[generation].promise });
      const before = arrivals(barrier, 2);
      barrier.reset();
      const after = arrivals(barrier, 2);
      actions[0][outcome]();
      await settle();
      expect([...before, ...after].map(({ end }) => end)).toEqual(['error', 'error', undefined, undefined]);
      actions[1].resolve();
      await settle();
      expect(after.map(({ end }) => end)).toEqual(['complete', 'complete']);
    },
  );

  it('works from inside the action', () => {
    const barrier: CyclicBarrier = new CyclicBarrier(2, {
      action: (generation) => generation === 0 && barrier.reset(),
    });
    expect(arrivals(barrier, 2).map(({ error }) => error)).toEqual([
      expect.any(BrokenBarrierError),
      expect.any(BrokenBarrierError),
    ]);
    expectUsable(barrier);
  });

  it('unsubscribes from an action under way', () => {
    const action = new Subject();
    const barrier = new CyclicBarrier(1, { action: () => action });
    record(barrier.arrive());
    barrier.reset();
    expect(action.observed).toBe(false);
  });
});
