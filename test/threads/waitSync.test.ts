import { NEVER, of, Subject } from 'rxjs';
import { Condition } from '../../src/threads/condition.js';
import { SharedBarrier } from '../../src/threads/index.js';
import { SharedMachine } from '../../src/threads/sharedMachine.js';
import { Spinner, SPINS } from '../../src/threads/spinner.js';
import {
  attempt,
  brokenBy,
  follow,
  stateOf,
  timedOut,
  twoThreads,
  useSimulatedHost,
  wasReset,
} from './support.js';

useSimulatedHost();

const cause = new Error('boom');

/** Each time the thread blocks, the next of `events` happens. Returns the ms that each sleep was asked to last. */
function whileAsleep(...events: (() => unknown)[]): number[] {
  const sleeps: number[] = [];
  jest.spyOn(Atomics, 'wait').mockImplementation((_cell, _index, _token, ms) => {
    if (ms === 0) return 'timed-out';
    if (sleeps.push(ms!) > events.length) throw new Error('The thread would never wake');
    events[sleeps.length - 1]();
    return 'ok';
  });
  return sleeps;
}

describe('waitSync', () => {
  it('sleeps until the last arrival, through wake-ups that mean nothing', () => {
    const [here, there] = twoThreads(2);
    const action = jest.fn();
    const sleeps = whileAsleep(
      () => {},
      () => there.waitSync(),
    );
    expect(here.waitSync({ action })).toEqual({ generation: 0, index: 0 });
    expect(sleeps).toEqual([Infinity, Infinity]);
    expect(action).not.toHaveBeenCalled();
  });

  it('does not miss a release that comes just before it listens', () => {
    const [here, there] = twoThreads(2);
    const sleeps = whileAsleep();
    const { listen } = Condition.prototype;
    jest.spyOn(Condition.prototype, 'listen').mockImplementationOnce(function (this: Condition) {
      there.waitSync();
      return listen.call(this);
    });
    expect(here.waitSync()).toEqual({ generation: 0, index: 0 });
    expect(sleeps).toEqual([]);
  });

  it('does not fall asleep after a release, though the other thread listens again by then', () => {
    const [here, there] = twoThreads(2);
    const { wait } = Atomics;
    let outcome: string | undefined;
    jest.spyOn(Atomics, 'wait').mockImplementation((cell, index, token, ms) => {
      if (ms === 0) return 'timed-out';
      there.waitSync();
      follow(there.arrive());
      return (outcome = wait(cell, index, token, 0));
    });
    expect(here.waitSync()).toEqual({ generation: 0, index: 0 });
    expect(outcome).toBe('not-equal');
  });

  it('sleeps for what is left of its timeout, then breaks the barrier', () => {
    const barrier = SharedBarrier.create(2);
    jest.advanceTimersByTime(1000);
    const sleeps = whileAsleep(...[30, 70].map((ms) => () => jest.advanceTimersByTime(ms)));
    const error = attempt(() => barrier.waitSync({ timeout: 100 }));
    expect(error).toEqual(timedOut(0, 100));
    expect(sleeps).toEqual([100, 70]);
    expect(attempt(() => barrier.waitSync())).toEqual(brokenBy('a waiter timed out', error));
  });

  it('does not time out once the generation is full', () => {
    const [here, there] = twoThreads(2);
    const gate = new Subject<void>();
    const sleeps = whileAsleep(
      () => (follow(there.arrive({ action: () => gate })), jest.advanceTimersByTime(50)),
      () => gate.complete(),
    );
    expect(here.waitSync({ timeout: 10 })).toEqual({ generation: 0, index: 0 });
    expect(sleeps).toEqual([10, Infinity]);
  });

  it('runs its action only after the generation before is out', () => {
    const [here, there] = twoThreads(1);
    const [gate, action] = [new Subject<void>(), jest.fn()];
    follow(there.arrive({ action: () => gate }));
    whileAsleep(() => (expect(action).not.toHaveBeenCalled(), gate.complete()));
    expect(here.waitSync({ action })).toEqual({ generation: 1, index: 0 });
    expect(action.mock.calls).toEqual([[1]]);
  });

  it.each([
    ['abort', brokenBy('abort() was called')],
    ['reset', wasReset],
  ] as const)('is ended by %s on another thread', (method, error) => {
    const [here, there] = twoThreads(2);
    whileAsleep(() => there[method]());
    expect(attempt(() => here.waitSync())).toEqual(error);
  });

  it('accepts an Observable action that ends at once', () => {
    expect(SharedBarrier.create(1).waitSync({ action: () => of(1) })).toEqual({ generation: 0, index: 0 });
  });

  it.each([async () => {}, () => Promise.reject(cause), () => NEVER])(
    'refuses an asynchronous action',
    (action) => {
      const barrier = SharedBarrier.create(1);
      const message =
        'SharedBarrier.waitSync: action must be synchronous; use wait() or arrive() for one that is not';
      expect(attempt(() => barrier.waitSync({ action }))).toStrictEqual(new TypeError(message));
      expect(barrier.broken).toBe(true);
    },
  );

  it('refuses to block inside its own action', () => {
    const barrier = SharedBarrier.create(1);
    whileAsleep();
    expect(() => barrier.waitSync({ action: () => barrier.waitSync() })).toThrow(
      'SharedBarrier.waitSync: an earlier generation waits for this thread to end its action, so blocking would ' +
        'never end; use wait() or arrive() here',
    );
  });

  it('blocks again once another thread has cancelled the action that it owed', () => {
    const [here, there] = twoThreads(1);
    follow(here.arrive({ action: () => NEVER }));
    there.reset();
    expect(here.waitSync()).toEqual({ generation: 1, index: 0 });
  });

  it('refuses a thread that may not block, and does not arrive', () => {
    const barrier = SharedBarrier.create(2);
    jest.spyOn(Atomics, 'wait').mockImplementation(() => {
      throw cause;
    });
    const message =
      "SharedBarrier.waitSync: this thread may not block, as a browser's main thread may not; " +
      'use wait() or arrive() here, or call waitSync() in a worker';
    expect(attempt(() => barrier.waitSync())).toMatchObject({ name: 'TypeError', message, cause });
    expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: 0 });
  });

  it('releases a generation with one addition, and does not read the state again', () => {
    const barrier = SharedBarrier.create(1);
    const spies = [jest.spyOn(Atomics, 'compareExchange'), jest.spyOn(SharedMachine.prototype, 'read')];
    expect([1, 2, 3].map(() => barrier.waitSync().generation)).toEqual([0, 1, 2]);
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });

  it('does not get ready to sleep when it has an action to run', () => {
    const [listen, action] = [jest.spyOn(Condition.prototype, 'listen'), jest.fn()];
    SharedBarrier.create(1).waitSync({ action });
    expect(action).toHaveBeenCalledTimes(1);
    expect(listen).not.toHaveBeenCalled();
  });

  it('wakes nobody when nobody sleeps', () => {
    const [here, there] = twoThreads(2);
    const notify = jest.spyOn(Atomics, 'notify');
    whileAsleep(() => there.waitSync());
    here.waitSync();
    expect(notify).toHaveBeenCalledTimes(1);
    arriveAtLook(1, there);
    here.waitSync();
    expect(notify).toHaveBeenCalledTimes(1);
  });
});

/** Has `other` arrive just before a waiter's nth look at the state. */
function arriveAtLook(nth: number, other: SharedBarrier): { looks: number } {
  const { statusOf } = SharedMachine.prototype;
  const counter = { looks: 0 };
  SharedMachine.prototype.statusOf = function (...args) {
    if (++counter.looks === nth) {
      SharedMachine.prototype.statusOf = statusOf;
      other.waitSync();
    }
    return statusOf.apply(this, args);
  };
  return counter;
}

describe('spinning', () => {
  /** For each trip, 's' if the waiter spun and '.' if it went straight to sleep. The other party is 'near' or 'far'. */
  function spinsOf(trips: string): string {
    const [here, there] = twoThreads(2);
    const { or } = Atomics;
    let counter = { looks: 0 };
    let mark: string;
    jest.spyOn(Atomics, 'or').mockImplementation((...args) => {
      if (counter.looks === 0) mark = '.';
      return or(...args);
    });
    jest.spyOn(Atomics, 'wait').mockReturnValue('ok');
    const marks = [...trips].map((trip) => {
      mark = 's';
      counter = arriveAtLook(trip === 'n' ? 3 : SPINS + 5, there);
      here.waitSync();
      return mark;
    });
    return marks.join('');
  }

  it('goes on while the other party is near', () => {
    const sleep = jest.spyOn(Atomics, 'wait');
    const [here, there] = twoThreads(2);
    arriveAtLook(100, there);
    expect(here.waitSync()).toEqual({ generation: 0, index: 0 });
    expect(sleep.mock.calls.filter(([, , , ms]) => ms !== 0)).toEqual([]);
  });

  it('rests twice as long after each spin in vain', () => {
    expect(spinsOf('f'.repeat(17))).toBe('ss.s...s.......s.');
  });

  it('tries again at least every 1,024 waits', () => {
    const spinner = new Spinner();
    const spunAt = new Set<number>();
    for (let wait = 0; wait < 5000; wait++) {
      const neverReleases = { statusOf: () => (spunAt.add(wait), 'full') };
      spinner.spin(neverReleases as never, {} as never);
    }
    expect([...spunAt].slice(-4)).toEqual([1023, 2047, 3071, 4095]);
  });

  it('comes back when spinning pays again', () => {
    expect(spinsOf('ffff' + 'nnn' + 'nnn' + 'fff')).toBe('ss.s' + '...' + 'sss' + 'ss.');
  });
});
