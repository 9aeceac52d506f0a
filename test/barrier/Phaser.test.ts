import {
  concat,
  NEVER,
  of,
  repeat,
  Subject,
  take,
  takeUntil,
  throwError,
  VirtualTimeScheduler,
  type Observable,
} from 'rxjs';
import {
  awaitBarrier,
  BrokenBarrierError,
  CyclicBarrier,
  Phaser,
  UnevenPartiesError,
} from '../../src/index.js';
import { record, upTo } from '../support/record.js';

const boom = new Error('boom');
const hasLeft = { name: 'AbortError', message: 'Phaser: the party has left; register() gives a new one' };

describe("a Phaser's arrived", () => {
  it('counts each party once, whether it waits or passes, until it leaves or withdraws', () => {
    const phaser = new Phaser();
    const [passing, waiting, last] = upTo(3).map(() => phaser.register());
    const steps = [
      () => passing.pass(),
      () => passing.pass(),
      () => record(waiting.arrive()).subscription.unsubscribe(),
      () => record(waiting.arrive()),
      () => last.pass(),
      () => passing.leave(),
    ];
    expect([phaser.arrived, ...steps.map((step) => (step(), phaser.arrived))]).toEqual([0, 1, 1, 1, 2, 1, 0]);
  });

  it('counts the next generation during the action, and nobody after a break', () => {
    const phaser = new Phaser({ action: () => NEVER });
    const parties = upTo(2).map(() => phaser.register());
    parties.forEach((party) => record(party.arrive()));
    expect([phaser.arrived, phaser.waiting]).toEqual([0, 2]);
    parties[0].pass();
    expect(phaser.arrived).toBe(1);
    phaser.abort();
    expect(phaser.arrived).toBe(0);
  });

  it('is read-only, and no part of state$', () => {
    const phaser = new Phaser();
    const [party] = upTo(2).map(() => phaser.register());
    const { values } = record(phaser.state$);
    party.pass();
    expect(values).toEqual([{ parties: 2, waiting: 0, broken: false, generation: 0 }]);
    // @ts-expect-error: it has no setter
    expect(() => (phaser.arrived = 0)).toThrow(TypeError);
  });
});

describe('a Phaser', () => {
  it('counts a party once per generation', () => {
    const phaser = new Phaser();
    const [eager, slow] = [phaser.register(), phaser.register()];
    const [first, second] = [record(eager.arrive()), record(eager.arrive())];
    slow.pass();
    expect([first.values, second.values]).toEqual([[{ generation: 0, index: 0 }], []]);
    slow.pass();
    expect(second.values).toEqual([{ generation: 1, index: 0 }]);
  });

  it('numbers early arrivals in the order they came, whichever party was ahead first', () => {
    const phaser = new Phaser();
    const [a, b, slow] = upTo(3).map(() => phaser.register());
    [a, a, b, b].forEach((party) => party.pass());
    const third = [b, a].map((party) => record(party.arrive()));
    upTo(3).forEach(() => slow.pass());
    expect(third.map(({ values }) => values)).toEqual([0, 1].map((index) => [{ generation: 2, index }]));
  });

  it('fails its waiters in the order they came, whichever generation they wait for', () => {
    const phaser = new Phaser();
    const [a, b] = upTo(3).map(() => phaser.register());
    const told: number[] = [];
    [a, a, b].forEach((party, i) => party.arrive().subscribe({ error: () => told.push(i) }));
    phaser.abort();
    expect(told).toEqual([0, 1, 2]);
  });

  it('reports no change of state for a party that only passes', () => {
    const phaser = new Phaser();
    const [party] = [phaser.register(), phaser.register()];
    const { values } = record(phaser.state$);
    party.pass();
    expect(values).toEqual([{ parties: 2, waiting: 0, broken: false, generation: 0 }]);
  });

  it('rests with no parties, and can be joined again', async () => {
    const action = jest.fn();
    const phaser = new Phaser({ action });
    phaser.register().leave();
    expect(action).not.toHaveBeenCalled();
    await expect(phaser.register().wait()).resolves.toEqual({ generation: 0, index: 0 });
  });

  it('tells the waiters, and not the leaver, when the action that leaving set off fails', () => {
    const phaser = new Phaser({ action: () => throwError(() => boom) });
    const [stayer, leaver] = [phaser.register(), phaser.register()];
    const waiter = record(stayer.arrive());
    leaver.leave();
    expect(waiter.error).toBeInstanceOf(BrokenBarrierError);
    expect(waiter.error).toMatchObject({ cause: boom, message: expect.stringMatching(/^Phaser: /) });
    expect(() => stayer.pass()).toThrow(BrokenBarrierError);
  });

  it('refuses a party that has left, in each way of arriving', async () => {
    const phaser = new Phaser({ onCancel: 'break' });
    const [party] = [phaser.register(), phaser.register()];
    const waiter = record(party.arrive());
    party.leave();
    party.leave();
    expect([phaser.parties, phaser.broken]).toEqual([1, false]);
    expect([waiter.error, record(party.arrive()).error]).toMatchObject([hasLeft, hasLeft]);
    await expect(party.wait()).rejects.toMatchObject(hasLeft);
    expect(() => party.pass()).toThrow(hasLeft.message);
  });
});

describe('awaitBarrier', () => {
  it('leaves no seat empty once a break has ended every pipeline', () => {
    const barrier = new CyclicBarrier(3);
    upTo(2).forEach((n) => record(of(n).pipe(awaitBarrier(barrier))));
    barrier.abort();
    const source = new Subject<number>();
    record(source.pipe(awaitBarrier(barrier)));
    barrier.reset();
    source.next(1);
    record(barrier.arrive());
    expect([barrier.broken, barrier.waiting]).toEqual([false, 2]);
  });

  it('ranks a held source error above its own timeout', () => {
    const scheduler = new VirtualTimeScheduler();
    const source = concat(
      of(1),
      throwError(() => boom),
    );
    const seen = record(
      source.pipe(awaitBarrier(new CyclicBarrier(2), { timeout: 5, delayError: true, scheduler })),
    );
    scheduler.flush();
    expect(seen.error).toBe(boom);
  });

  it('keeps a party in the phaser until its last pipeline ends', () => {
    const phaser = new Phaser();
    const pipeline = NEVER.pipe(awaitBarrier(phaser.register()));
    const [first, second] = [record(pipeline), record(pipeline)];
    first.subscription.unsubscribe();
    expect(phaser.parties).toBe(1);
    second.subscription.unsubscribe();
    expect(phaser.parties).toBe(0);
  });

  it('leaves again if an observer of the phaser ends the pipeline as it joins', () => {
    const phaser = new Phaser();
    const party = phaser.register();
    party.leave();
    const joined = new Subject<void>();
    phaser.state$.subscribe(({ parties }) => parties === 1 && joined.next());
    record(NEVER.pipe(awaitBarrier(party), takeUntil(joined)));
    expect(phaser.parties).toBe(0);
  });

  it('breaks a generation that only an ended pipeline could complete', () => {
    const barrier = new CyclicBarrier(2);
    const longer = record(of(1, 2).pipe(awaitBarrier(barrier)));
    record(of('a').pipe(awaitBarrier(barrier)));
    const { cause, message } = longer.error as BrokenBarrierError;
    expect(longer.values).toEqual([1]);
    expect(message).toContain('because a pipeline ended before the others');
    expect(cause).toBeInstanceOf(UnevenPartiesError);
    expect(cause).toMatchObject({
      name: 'UnevenPartiesError',
      generation: 1,
      message:
        "CyclicBarrier: generation 1 needs a pipeline that has ended; set onCancel to 'withdraw' to wait for another, or use a Phaser",
    });
  });

  it('lets repeat take its seat again', () => {
    const barrier = new CyclicBarrier(2);
    const requests = new Subject<string>();
    const steady = record(of(1, 2, 3).pipe(awaitBarrier(barrier)));
    const repeating = record(requests.pipe(take(1), awaitBarrier(barrier), repeat(3)));
    upTo(3).forEach(() => requests.next('a'));
    expect([steady.values, repeating.values, barrier.broken]).toEqual([[1, 2, 3], ['a', 'a', 'a'], false]);
  });

  it('leaves the barrier whole and reusable when the pipelines end together', () => {
    const barrier = new CyclicBarrier(3);
    for (let run = 0; run < 3; run++) {
      const pipelines = upTo(3).map(() => record(of(1, 2, 3).pipe(take(2), awaitBarrier(barrier))));
      expect(pipelines).toMatchObject(upTo(3).map(() => ({ values: [1, 2], end: 'complete' })));
    }
  });

  it('leaves no seat empty while there are pipelines enough', () => {
    const barrier = new CyclicBarrier(2);
    const source = new Subject<number>();
    const [spare, ...others] = [NEVER, source, source].map((input: Observable<number>) =>
      record(input.pipe(awaitBarrier(barrier))),
    );
    spare.subscription.unsubscribe();
    source.next(1);
    expect(others.map(({ values }) => values)).toEqual([[1], [1]]);
  });

  it('forgets empty seats on a reset with no pipeline left, so that plain waiters can take them', () => {
    const barrier = new CyclicBarrier(2);
    record(NEVER.pipe(awaitBarrier(barrier))).subscription.unsubscribe();
    barrier.reset();
    expect([record(barrier.arrive()), record(barrier.arrive())]).toMatchObject([
      { end: 'complete' },
      { end: 'complete' },
    ]);
  });

  it.each(['CyclicBarrier', 'Phaser'])('breaks a %s with the error of its source', (kind) => {
    const phaser = new Phaser();
    const barrier = kind === 'Phaser' ? phaser : new CyclicBarrier(2);
    const seat = () => (barrier instanceof Phaser ? barrier.register() : barrier);
    const [mine, theirs] = [seat(), seat()];
    const other = record(of(1).pipe(awaitBarrier(theirs)));
    expect(record(throwError(() => boom).pipe(awaitBarrier(mine))).error).toBe(boom);
    expect(other.error).toMatchObject({
      cause: boom,
      message: expect.stringContaining('because the source of a pipeline failed'),
    });
  });

  describe('with a source error held back', () => {
    function hold(barrier: Parameters<typeof awaitBarrier>[0]) {
      const source = new Subject<number>();
      const seen = record(source.pipe(awaitBarrier(barrier, { delayError: true })));
      source.next(1);
      source.error(boom);
      return seen;
    }

    it("fails with it instead of the barrier's own error", () => {
      const phaser = new Phaser();
      const parties = [phaser.register(), phaser.register()];
      const barrier = new CyclicBarrier(2);
      const [left, aborted] = [hold(parties[0]), hold(barrier)];
      parties[0].leave();
      barrier.abort();
      expect([left.error, aborted.error]).toEqual([boom, boom]);
    });

    it('still reports an action that fails', () => {
      const action = new Subject();
      const seen = hold(new CyclicBarrier(1, { action: () => action }));
      action.error('the action failed');
      expect(seen.error).toBe('the action failed');
    });
  });
});

it("a failed action's own error goes to the last arriver, although a leaving had filled that generation before", () => {
  const actions = [new Subject<never>(), throwError(() => boom)];
  const phaser = new Phaser({ action: (generation) => actions[generation] });
  const [a, b, leaver] = upTo(3).map(() => phaser.register());
  [a, b, leaver].forEach((party) => party.pass());
  const [first, withdrawn] = [record(a.arrive()), record(b.arrive())];
  leaver.leave();
  withdrawn.subscription.unsubscribe();
  const last = record(b.arrive());
  (actions[0] as Subject<never>).complete();
  expect(first.error).toBeInstanceOf(BrokenBarrierError);
  expect(last.error).toBe(boom);
});

it("an action that gives the browser's own Observable fails, since RxJS cannot wait for that", () => {
  const phaser = new Phaser({ action: () => ({ [Symbol.toStringTag]: 'Observable' }) });
  expect(String(record(phaser.register().arrive()).error)).toMatch(
    /^TypeError: Phaser: the result of action must be something that RxJS can wait for; got the browser's own/,
  );
});
