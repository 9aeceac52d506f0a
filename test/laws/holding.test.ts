// The guarantees that every operator that holds values gives, each checked against all of them.
import {
  concat,
  defer,
  finalize,
  NEVER,
  Observable,
  of,
  range,
  repeat,
  retry,
  Subject,
  tap,
  throwError,
  VirtualTimeScheduler,
} from 'rxjs';
import { CapacityError, pull, Valve } from '../../src/index.js';
import { dropLog, record, settle, unhandledErrors, upTo, useFakeTimers } from '../support/record.js';
import { subjects, type Shared } from './subjects.js';

useFakeTimers();

const boom = new Error('boom');

describe.each(subjects)('$name', ({ name, blocked, free, takesValve, beyondCapacity = 0 }) => {
  /** Feeds `count` numbers into the operator while it is blocked. */
  function hold(count: number, shared: Shared = {}) {
    const source = new Subject<number>();
    const { drops, onDrop } = dropLog();
    const { operator, unblock } = blocked({ onDrop, ...shared });
    const seen = record(source.pipe(operator));
    upTo(count).forEach((n) => source.next(n));
    const drain = () => {
      unblock();
      jest.runAllTimers();
    };
    const accounted = () =>
      [...seen.values, ...drops.map(([value]) => value as number)].sort((a, b) => a - b);
    const reasons = () => [...new Set(drops.map(([, reason]) => reason))];
    return { source, seen, drops, drain, accounted, reasons };
  }

  describe('loses nothing and does not hang', () => {
    it('when the source completes', () => {
      const { source, seen, drops, drain } = hold(5);
      source.complete();
      drain();
      expect(seen).toMatchObject({ values: upTo(5), end: 'complete' });
      expect(drops).toEqual([]);
    });

    it.each([boom, undefined, 0])('when the source fails with %p', (error) => {
      const { source, seen, accounted, reasons } = hold(5);
      source.error(error);
      expect(seen).toMatchObject({ end: 'error', error });
      expect([accounted(), reasons(), jest.getTimerCount()]).toEqual([upTo(5), ['error'], 0]);
    });

    it.each([boom, undefined])('when the source fails with %p and delayError is on', (error) => {
      const { source, seen, drain } = hold(5, { delayError: true });
      source.error(error);
      drain();
      expect(seen).toMatchObject({ values: upTo(5), end: 'error', error });
    });

    it('when it is unsubscribed', () => {
      const { source, seen, accounted, reasons } = hold(5);
      seen.subscription.unsubscribe();
      expect([accounted(), reasons()]).toEqual([upTo(5), ['unsubscribed']]);
      expect([source.observed, jest.getTimerCount()]).toEqual([false, 0]);
    });

    it('when it overflows', () => {
      const room = 3 + beyondCapacity;
      const { source, seen, drops, accounted } = hold(room, { capacity: 3 });
      expect(seen.end).toBeUndefined();
      source.next(room);
      expect(seen.error).toBeInstanceOf(CapacityError);
      expect(seen.error).toMatchObject({
        capacity: 3,
        message: expect.stringMatching(`^${name.split(/\W/)[0]}: .*more than 3 values .*; raise capacity`),
      });
      expect(drops[0]).toEqual([room, 'overflow']);
      expect([accounted(), source.observed, jest.getTimerCount()]).toEqual([upTo(room + 1), false, 0]);
    });

    it.each([
      ['dropNewest', upTo(9).slice(3 + beyondCapacity)],
      ['dropOldest', upTo(9).slice(beyondCapacity, -3)],
    ] as const)('under %s', (overflow, dropped) => {
      const { drops, drain, accounted } = hold(9, { capacity: 3, overflow });
      drain();
      expect(drops).toEqual(dropped.map((n) => [n, 'overflow']));
      expect(accounted()).toEqual(upTo(9));
    });
  });

  describe('with an onDrop that throws', () => {
    const throwing = () =>
      jest.fn((_value: number) => {
        throw boom;
      });

    it('fails with that error, and still reports the rest', () => {
      const onDrop = throwing();
      const run = hold(3 + beyondCapacity, { capacity: 3, overflow: 'dropNewest', onDrop });
      expect(unhandledErrors(() => run.source.next(99))).toEqual([]);
      expect(run.seen.error).toBe(boom);
      expect(onDrop.mock.calls.length + run.seen.values.length).toBe(4 + beyondCapacity);
    });

    it('fails if it rejects instead', async () => {
      const onDrop = () => Promise.reject(boom);
      const { seen } = hold(4 + beyondCapacity, { capacity: 3, overflow: 'dropNewest', onDrop });
      await settle();
      expect(seen.error).toBe(boom);
    });

    it('keeps the error that came first', () => {
      const { source, seen } = hold(5, { onDrop: throwing() });
      expect(unhandledErrors(() => source.error('first'))).toEqual([]);
      expect(seen.error).toBe('first');
    });

    it('reports it once as unhandled when no stream is left', () => {
      const { seen } = hold(5, { onDrop: throwing() });
      expect(unhandledErrors(() => seen.subscription.unsubscribe())).toEqual([boom]);
    });
  });

  describe('keeps time', () => {
    it('on at most one timer, and none when idle', () => {
      const { source, seen, drain } = hold(0);
      expect(jest.getTimerCount()).toBe(0);
      for (const n of upTo(8)) {
        source.next(n);
        jest.advanceTimersByTime(1);
        expect(jest.getTimerCount()).toBeLessThanOrEqual(1);
      }
      drain();
      expect([seen.values, seen.end, jest.getTimerCount()]).toEqual([upTo(8), undefined, 0]);
    });

    it('on the scheduler that it is given', () => {
      const scheduler = new VirtualTimeScheduler();
      const { operator, unblock } = blocked({ scheduler });
      const seen = record(concat(range(0, 3), NEVER).pipe(operator));
      expect(jest.getTimerCount()).toBe(0);
      unblock();
      scheduler.flush();
      expect(seen.values).toEqual(upTo(3));
    });
  });

  describe('is safe in synchronous and re-entrant use', () => {
    it('when a handler feeds it 20,000 times', () => {
      const source = new Subject<number>();
      const seen = record(source.pipe(free()), (n) => (n < 19_999 ? source.next(n + 1) : source.complete()));
      source.next(0);
      jest.runAllTimers();
      expect([seen.values.length, seen.end]).toEqual([20_000, 'complete']);
    });

    it('when onDrop feeds it 20,000 times', () => {
      let drops = 0;
      const onDrop = () => void (++drops < 20_000 && run.source.next(100 + drops));
      const run = hold(3 + beyondCapacity, { capacity: 3, overflow: 'dropOldest', onDrop });
      run.source.next(100);
      expect([drops, run.seen.end]).toEqual([20_000, undefined]);
    });

    it('when a synchronous source outlives the result', () => {
      let read = 0;
      const source = range(0, 1e9).pipe(tap(() => read++));
      record(source.pipe(blocked({ capacity: 3 }).operator));
      expect(read).toBe(4 + beyondCapacity);
    });

    it('when its subscriber is closed before it starts', () => {
      const subscribe = jest.fn();
      const closed = new Observable<number>((subscriber) => {
        subscriber.complete();
        new Observable<number>(subscribe).pipe(free()).subscribe(subscriber);
      });
      record(closed);
      expect(subscribe).not.toHaveBeenCalled();
    });
  });

  describe('cleans up', () => {
    it('even if the teardown of its source throws', () => {
      const { drops, onDrop } = dropLog();
      const source = concat(range(0, 3), NEVER).pipe(
        finalize(() => {
          throw boom;
        }),
      );
      const seen = record(source.pipe(blocked({ onDrop }).operator));
      expect(unhandledErrors(() => seen.subscription.unsubscribe())).toMatchObject([{ errors: [boom] }]);
      expect([drops.length + seen.values.length, jest.getTimerCount()]).toEqual([3, 0]);
    });

    it('so that repeat starts afresh', () => {
      const seen = record(of(1, 2).pipe(free(), repeat(2)));
      jest.runAllTimers();
      expect(seen).toMatchObject({ values: [1, 2, 1, 2], end: 'complete' });
    });
  });

  if (!takesValve) return;

  describe('with a valve', () => {
    it('holds it while full, and keeps what still arrives', () => {
      const valve = new Valve();
      const { source, seen, drain } = hold(2 + beyondCapacity, { capacity: 3, overflow: valve });
      expect(valve.open).toBe(true);
      source.next(2 + beyondCapacity);
      expect(valve.open).toBe(false);
      source.next(3 + beyondCapacity);
      drain();
      expect([seen.values, valve.open]).toEqual([upTo(4 + beyondCapacity), true]);
    });

    it('reads no further ahead than it may, and to the end', () => {
      const valve = new Valve();
      const { operator, unblock } = blocked({ capacity: 3, overflow: valve });
      let read = 0;
      const seen = record(
        pull(upTo(50), valve).pipe(
          tap(() => read++),
          operator,
        ),
      );
      expect(read).toBe(3 + beyondCapacity);
      unblock();
      jest.runAllTimers();
      expect(seen).toMatchObject({ values: upTo(50), end: 'complete' });
    });

    it.each(['unsubscribe', 'error'])('lets it go last, on %s', (ending) => {
      const valve = new Valve();
      const { source, seen, accounted } = hold(5, { capacity: 3, overflow: valve });
      const atOpening: unknown[] = [];
      valve.open$.subscribe((open) => open && atOpening.push(source.observed, accounted()));
      if (ending === 'error') source.error(boom);
      else seen.subscription.unsubscribe();
      expect(atOpening).toEqual([false, upTo(5)]);
    });

    it('lets it go if shutting it ends the subscription', () => {
      const valve = new Valve();
      const { source, seen } = hold(0, { capacity: 3, overflow: valve });
      valve.open$.subscribe((open) => open || seen.subscription.unsubscribe());
      upTo(5).forEach((n) => source.next(n));
      expect([seen.subscription.closed, valve.open]).toEqual([true, true]);
    });
  });
});

// A source error breaks a barrier, which then turns the second attempt away.
describe.each(subjects.filter(({ name }) => !/^awaitBarrier/.test(name)))('$name', ({ free }) => {
  it('starts afresh on retry', () => {
    let attempts = 0;
    const source = defer(() => (attempts++ === 0 ? throwError(() => boom) : of(1, 2)));
    const seen = record(source.pipe(free(), retry(1)));
    jest.runAllTimers();
    expect(seen).toMatchObject({ values: [1, 2], end: 'complete' });
  });
});
