import { getEventListeners } from 'node:events';
import { config, finalize, NEVER, Observable, Subject } from 'rxjs';
import { BarrierTimeoutError, BrokenBarrierError } from '../../src/index.js';
import { Condition } from '../../src/threads/condition.js';
import { SharedBarrier } from '../../src/threads/index.js';
import {
  brokenBy,
  follow,
  microtasks,
  replacing,
  setState,
  stateOf,
  timedOut,
  twoThreads,
  useSimulatedHost,
  wasReset,
} from './support.js';

useSimulatedHost();

const cause = new Error('boom');

describe('release', () => {
  it('gives each waiter its generation and its place', async () => {
    const [here, there] = twoThreads(3);
    for (const generation of [0, 1]) {
      const arrivals = await Promise.all([here.wait(), there.wait(), here.wait()]);
      expect(arrivals).toEqual([0, 1, 2].map((index) => ({ generation, index })));
    }
  });

  it('wakes no sleeper before the generation is full', () => {
    const [here, there] = twoThreads(3);
    follow(here.arrive());
    const notify = jest.spyOn(Condition.prototype, 'notify');
    follow(there.arrive());
    expect(notify).not.toHaveBeenCalled();
    follow(there.arrive());
    expect(notify).toHaveBeenCalledTimes(1);
  });

  it('counts a subscription as an arrival, and not the call', () => {
    const barrier = SharedBarrier.create(2);
    const arrival$ = barrier.arrive();
    expect(barrier.waiting).toBe(0);
    const both = [follow(arrival$), follow(arrival$)];
    expect(both.map(({ outcome }) => outcome)).toEqual([0, 1].map((index) => ({ generation: 0, index })));
  });

  it('does not count a subscriber that is closed already', () => {
    const barrier = SharedBarrier.create(2);
    new Observable((subscriber) => {
      subscriber.complete();
      barrier.arrive().subscribe(subscriber);
    }).subscribe();
    expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: 0 });
  });

  it('stands, though the signal fires before the thread has woken', () => {
    const [here, there] = twoThreads(2);
    const controller = new AbortController();
    const waiter = follow(here.arrive({ signal: controller.signal }));
    there.waitSync();
    controller.abort();
    expect(waiter.outcome).toEqual({ generation: 0, index: 0 });
    expect(here.broken).toBe(false);
  });

  it('waits for a promise that the action returns', async () => {
    const barrier = SharedBarrier.create(1);
    const waiter = follow(barrier.arrive({ action: () => new Promise((end) => setTimeout(end, 10)) }));
    await jest.advanceTimersByTimeAsync(9);
    expect(waiter.outcome).toBeUndefined();
    await jest.advanceTimersByTimeAsync(1);
    expect(waiter.outcome).toEqual({ generation: 0, index: 0 });
  });

  it('reaches the waiters of one generation before the next action begins', () => {
    const barrier = SharedBarrier.create(1);
    const [gate, log] = [new Subject<void>(), [] as string[]];
    barrier.arrive({ action: () => gate }).subscribe(() => log.push('released 0'));
    barrier.arrive({ action: () => log.push('action 1') }).subscribe(() => log.push('released 1'));
    gate.complete();
    expect(log).toEqual(['released 0', 'action 1', 'released 1']);
  });

  it('is not missed if it comes just as the thread goes to sleep', () => {
    const [here, there] = twoThreads(2);
    const { or } = Atomics;
    jest.spyOn(Atomics, 'or').mockImplementationOnce((...args) => (there.waitSync(), or(...args)));
    expect(follow(here.arrive()).outcome).toEqual({ generation: 0, index: 0 });
    expect(jest.getTimerCount()).toBe(0);
  });
});

describe('failure', () => {
  it('uses the error classes of the main entry point', async () => {
    const barrier = SharedBarrier.create(3);
    const [patient, hasty] = [follow(barrier.arrive()), follow(barrier.arrive({ timeout: 5 }))];
    jest.advanceTimersByTime(5);
    expect(hasty.outcome).toBeInstanceOf(BarrierTimeoutError);
    expect(patient.outcome).toBeInstanceOf(BrokenBarrierError);
    expect(patient.outcome).toEqual(brokenBy('a waiter timed out', hasty.outcome));
  });

  it('names an unsubscription as the cause', async () => {
    const barrier = SharedBarrier.create(2);
    barrier.arrive().subscribe().unsubscribe();
    const abort = expect.objectContaining({ name: 'AbortError', message: 'The waiter unsubscribed' });
    await expect(barrier.wait()).rejects.toEqual(brokenBy('a waiter unsubscribed', abort));
  });

  it.each([undefined, null, 0])('passes on a rejection of the action with %p', async (value) => {
    const barrier = SharedBarrier.create(2);
    const waits = [barrier.wait(), barrier.wait({ action: () => Promise.reject(value) })];
    expect(await Promise.allSettled(waits)).toEqual([
      { status: 'rejected', reason: brokenBy('its action failed', value) },
      { status: 'rejected', reason: value },
    ]);
  });

  it('does not give an old cause for a new break', async () => {
    const [here, there] = twoThreads(2);
    here.abort(cause);
    here.reset();
    there.abort();
    await expect(here.wait()).rejects.toEqual(brokenBy('abort() was called', undefined));
  });

  it('does not give the cause of a break that was put off, and then reset', async () => {
    const [here, there] = twoThreads(1);
    follow(there.arrive({ action: () => NEVER }));
    follow(here.arrive()).subscription.unsubscribe();
    there.reset();
    setState(here, { generation: 1, count: 0, fault: 'a waiter unsubscribed' });
    await expect(here.wait()).rejects.toEqual(brokenBy('a waiter unsubscribed', undefined));
  });

  it('keeps the cause of a break that was put off, for a waiter that wakes after the reset', async () => {
    const [here, there] = twoThreads(3);
    const [gate, controller] = [new Subject<void>(), new AbortController()];
    for (let party = 0; party < 3; party++) follow(there.arrive({ action: () => gate }));
    const waiter = follow(here.arrive());
    follow(here.arrive({ signal: controller.signal }));
    controller.abort('enough');
    gate.complete();
    there.reset();
    await microtasks();
    expect(waiter.outcome).toEqual(brokenBy('a waiter was aborted', 'enough'));
  });

  it('does not come of an action that fails after another thread has reset the barrier', () => {
    const [here, there] = twoThreads(1);
    const gate = new Subject<void>();
    const waiter = follow(here.arrive({ action: () => gate }));
    there.reset();
    gate.error(new Error('too late'));
    expect([waiter.outcome, here.broken]).toEqual([wasReset, false]);
  });

  it('waits out a timeout longer than a host timer can hold', () => {
    const waiter = follow(SharedBarrier.create(2).arrive({ timeout: 2 ** 32 }));
    jest.advanceTimersByTime(2 ** 32 - 1);
    expect(waiter.outcome).toBeUndefined();
    jest.advanceTimersByTime(1);
    expect(waiter.outcome).toEqual(timedOut(0, 2 ** 32));
  });
});

describe('handlers', () => {
  it('can arrive again, for 100,000 synchronous generations', () => {
    const barrier = SharedBarrier.create(1);
    let inOrder = 0;
    const arrive = (): unknown =>
      barrier
        .arrive()
        .subscribe(({ generation }) => generation === inOrder && ++inOrder < 100_000 && arrive());
    arrive();
    expect(inOrder).toBe(100_000);
    expect(barrier.broken).toBe(false);
  });

  it('cannot take back the release of the other waiters', () => {
    const barrier = SharedBarrier.create(2);
    barrier.arrive().subscribe(() => barrier.abort());
    expect(follow(barrier.arrive()).outcome).toEqual({ generation: 0, index: 1 });
  });

  it('cannot change the cause that the other waiters get', () => {
    const barrier = SharedBarrier.create(3);
    barrier.arrive().subscribe({ error: () => (barrier.reset(), barrier.abort('later')) });
    const second = follow(barrier.arrive());
    barrier.abort(cause);
    expect(second.outcome).toEqual(brokenBy('abort() was called', cause));
  });

  it('can reset the barrier from the action', () => {
    const barrier = SharedBarrier.create(1);
    expect(follow(barrier.arrive({ action: () => barrier.reset() })).outcome).toEqual(wasReset);
    expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: 1 });
  });

  describe('with config.onUnhandledError', () => {
    const unhandled = jest.fn();
    replacing(config, 'onUnhandledError', unhandled);

    it('do not strand the other waiters when a teardown throws', () => {
      const barrier = SharedBarrier.create(2);
      const throwing = finalize(() => {
        throw cause;
      });
      barrier.arrive().pipe(throwing).subscribe();
      expect(follow(barrier.arrive()).outcome).toEqual({ generation: 0, index: 1 });
      jest.runAllTimers();
      expect(unhandled.mock.calls).toEqual([[expect.objectContaining({ errors: [cause] })]]);
    });
  });
});

describe('resources', () => {
  it('are one timer, one sleep and one listener for any number of waiters, and none afterwards', () => {
    const sleep = jest.spyOn(Atomics as unknown as { waitAsync(): unknown }, 'waitAsync');
    const barrier = SharedBarrier.create(50);
    const { signal } = new AbortController();
    const held = () => [jest.getTimerCount(), getEventListeners(signal, 'abort').length];
    for (let party = 1; party < 50; party++) barrier.arrive({ signal, timeout: party }).subscribe();
    expect(held()).toEqual([1, 1]);
    barrier.arrive().subscribe();
    expect(held()).toEqual([0, 0]);
    expect(sleep).toHaveBeenCalledTimes(1);
  });

  it('keep a timer for as long as a wait lasts, without polling', () => {
    follow(SharedBarrier.create(2).arrive());
    const start = Date.now();
    jest.advanceTimersToNextTimer(3);
    expect(Date.now() - start).toBeGreaterThan(60_000);
    expect(jest.getTimerCount()).toBe(1);
  });

  it('are let go by a waiter that leaves a full generation', () => {
    const [here, there] = twoThreads(2);
    const waiter = follow(here.arrive());
    const last = follow(there.arrive({ action: () => NEVER }));
    expect(jest.getTimerCount()).toBe(2);
    waiter.subscription.unsubscribe();
    expect(jest.getTimerCount()).toBe(1);
    there.abort();
    expect(last.outcome).toEqual(brokenBy('abort() was called'));
  });

  it('include an action whose arriver has left, until another thread aborts', async () => {
    const [here, there] = twoThreads(1);
    const gate = new Subject<void>();
    follow(here.arrive({ action: () => gate })).subscription.unsubscribe();
    expect(gate.observed).toBe(true);
    there.abort();
    await microtasks();
    expect([gate.observed, jest.getTimerCount()]).toEqual([false, 0]);
  });
});

describe('without Atomics.waitAsync', () => {
  replacing(Atomics, 'waitAsync', undefined);

  it('polls, ever less often, down to every 16 ms, and afresh for each wait', () => {
    const [here, there] = twoThreads(2);
    for (const generation of [0, 1]) {
      const waiter = follow(here.arrive());
      const gaps = Array.from({ length: 6 }, () => {
        const before = Date.now();
        jest.advanceTimersToNextTimer();
        return Date.now() - before;
      });
      expect(gaps).toEqual([1, 2, 4, 8, 16, 16]);
      there.waitSync();
      jest.advanceTimersByTime(16);
      expect(waiter.outcome).toEqual({ generation, index: 0 });
      expect(jest.getTimerCount()).toBe(0);
    }
  });

  it('does not put off a poll for each new waiter', () => {
    const [here, there] = twoThreads(100);
    const first = follow(here.arrive());
    jest.advanceTimersByTime(30);
    follow(here.arrive());
    there.abort();
    jest.advanceTimersByTime(1);
    expect(first.outcome).toEqual(brokenBy('abort() was called'));
  });
});
