// A clock that can make a value late stands still while what follows its operator stops the pull.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  asyncScheduler,
  concat,
  lastValueFrom,
  map,
  merge,
  NEVER,
  of,
  Subject,
  tap,
  timer,
  toArray,
  type Observable,
} from 'rxjs';
import {
  barrierZip,
  fanOut,
  generationBuffer,
  pull,
  reorderStage,
  Valve,
  type DropReason,
} from '../../../src/index.js';
import { dropLog, record, upTo, useFakeTimers } from '../../support/record.js';

type Step = (source: Observable<number>) => Observable<number>;

/** Each ten come in an order in which no value is more than 9 out of place, and some are always missing. */
const jittered = (size: number) =>
  upTo(size).map((n) => n - (n % 10) + [1, 3, 5, 7, 9, 0, 2, 4, 6, 8][n % 10]);

const gatherers: [string, (onDrop?: (value: number, reason: DropReason) => void) => Step][] = [
  ['reorderStage', (onDrop) => reorderStage((n: number) => n, { lateness: 10, timeout: 50, onDrop })],
  [
    'a numbered generationBuffer',
    (onDrop) => (source) =>
      source.pipe(
        generationBuffer(1, { generation: (n) => n, timeout: 50, onDrop }),
        map(({ values }) => values[0]),
      ),
  ],
];

const quick = fanOut((n: number) => of(n), { concurrency: 1 });
const stalling = (options: object = {}) =>
  fanOut((n: number) => (n % 97 === 0 ? timer(80).pipe(map(() => n)) : of(n)), {
    concurrency: 1,
    ...options,
  });

/** Gives when `source` emits, in front of a pool that others fill from 20 to 120 ms. */
function timesBeforeFullPool(source: Observable<unknown>) {
  const [times, others, start] = [[] as number[], new Subject<number>(), Date.now()];
  const sink = fanOut((n: unknown) => (n === -1 ? timer(100) : of(0)), { concurrency: 1, capacity: 1 });
  record(merge(source.pipe(tap(() => times.push(Date.now() - start))), others).pipe(sink));
  jest.advanceTimersByTime(20);
  others.next(-1);
  others.next(-2);
  jest.runAllTimers();
  return times;
}

/** Gives when `pipeline` emits a pull's one value, if the pull waits at a valve that others shut from 0 to 100 ms. */
function timesBehindShutValve(pipeline: (source: Observable<number>, valve: Valve) => Observable<number>) {
  const [valve, start] = [new Valve(), Date.now()];
  const source = concat(pull([5], valve).pipe(tap(() => setTimeout(valve.hold(), 100))), NEVER);
  const { values } = record(pipeline(source, valve).pipe(map(() => Date.now() - start)));
  jest.runAllTimers();
  return values;
}

describe('on fake timers', () => {
  useFakeTimers();

  describe.each(gatherers)('%s', (_name, gatherer) => {
    const valve = new Valve();
    it.each<[string, (sort: Step) => Observable<number>]>([
      ['a pool', (sort) => pull(jittered(2000)).pipe(sort, stalling())],
      ['a pool further on', (sort) => pull(jittered(2000)).pipe(quick, sort, quick, stalling())],
      [
        'a pool with a valve',
        (sort) => pull(jittered(2000), valve).pipe(sort, stalling({ capacity: 16, overflow: valve })),
      ],
    ])('drops nothing as late while %s stalls', (_sink, pipeline) => {
      const { drops, onDrop } = dropLog();
      const seen = record(pipeline(gatherer(onDrop)));
      jest.runAllTimers();
      expect([drops, seen.values, seen.end]).toEqual([[], upTo(2000), 'complete']);
    });

    it('goes on with the time that it had left', () => {
      expect(timesBeforeFullPool(concat(pull([5]), NEVER).pipe(gatherer()))).toEqual([150]);
    });

    it('runs on where there is no pull', () => {
      expect(timesBeforeFullPool(concat(of(5), NEVER).pipe(gatherer()))).toEqual([50]);
    });

    it('stands still in each of two before one pool', () => {
      const one = concat(pull([5]), NEVER).pipe(gatherer());
      expect(timesBeforeFullPool(merge(one, one))).toEqual([150, 150]);
    });

    it.each<[string, (valve: Valve) => Step, number]>([
      ['nothing after it holds', () => (source) => source, 50],
      ['is not that of the pool after it', () => stalling({ capacity: 1, overflow: new Valve() }), 50],
      ['the pool after it may hold', (overflow) => stalling({ capacity: 1, overflow }), 150],
      [
        'a zip after it may hold',
        (own) => (source) => barrierZip([source], { capacity: 1, overflow: [own] }).pipe(map(([n]) => n)),
        150,
      ],
    ])('behind a shut valve that %s', (_name, rest, time) => {
      expect(timesBehindShutValve((source, own) => source.pipe(gatherer(), rest(own)))).toEqual([time]);
    });
  });

  it('the time of a zip runs on while it holds the valve of its pull', () => {
    const [valve, start] = [new Valve(), Date.now()];
    const zip = barrierZip([pull([1, 2], valve), NEVER], {
      timeout: 50,
      onTimeout: 'fill',
      capacity: 1,
      overflow: [valve],
    });
    const { values } = record(zip.pipe(map(() => Date.now() - start)));
    jest.runAllTimers();
    expect(values).toEqual([50, 100]);
  });

  describe('on the clock of a link', () => {
    /** Sorters that a pull has linked to one pool. `send` feeds one, and `log` has what left them, and when. */
    function sorters(count: number) {
      const [inputs, start] = [upTo(count).map(() => new Subject<number>()), Date.now()];
      const sort = reorderStage((n: number) => n, { lateness: 10, timeout: 50 });
      const sorted = merge(...inputs.map((input) => concat(pull([]), input).pipe(sort)));
      const { values: log } = record(
        sorted.pipe(
          quick,
          map((n) => `${n} at ${Date.now() - start}`),
        ),
      );
      return { log, send: (n: number, to = 0) => inputs[to].next(n) };
    }

    it('a timeout moves to the next value when the oldest has left', () => {
      const { log, send } = sorters(1);
      send(0);
      jest.advanceTimersByTime(20);
      send(10);
      jest.runAllTimers();
      expect(log).toEqual(['0 at 20', '10 at 70']);
    });

    it('timeouts of the same moment come in the order in which they began', () => {
      const { log, send } = sorters(2);
      send(1, 0);
      send(2, 1);
      send(3, 0);
      jest.runAllTimers();
      expect(log).toEqual(['1 at 50', '3 at 50', '2 at 50']);
    });

    it('a timeout that was paused for no time still comes', () => {
      const [valve, start] = [new Valve(), Date.now()];
      const zip = barrierZip([pull([1]), NEVER], { timeout: 50, onTimeout: 'fill', valve });
      const { values } = record(
        zip.pipe(
          map(() => Date.now() - start),
          quick,
        ),
      );
      valve.hold()();
      jest.runAllTimers();
      expect(values).toEqual([50]);
    });
  });

  it('a reorderStage without a timeout never reads the clock', () => {
    const scheduler = { now: jest.fn(() => 0), schedule: jest.fn() };
    const { values } = record(
      pull(jittered(20)).pipe(
        reorderStage((n) => n, { lateness: 10, scheduler }),
        quick,
      ),
    );
    expect([values, scheduler.now.mock.calls]).toEqual([upTo(20), []]);
  });

  it("a plain batch's timeout runs on", () => {
    expect(timesBeforeFullPool(concat(pull([5]), NEVER).pipe(generationBuffer(2, { timeout: 50 })))).toEqual([
      50,
    ]);
  });

  it('the time of a zip stands still too where it does not stop the pull itself', () => {
    const party = concat(pull([5]), NEVER).pipe(quick);
    const zipped = barrierZip([party, NEVER], {
      timeout: 50,
      onTimeout: 'fill',
      capacity: 1,
      overflow: 'dropOldest',
    });
    expect(timesBeforeFullPool(zipped)).toEqual([150]);
  });

  it('a value costs no more with 2,000 waiting zips before its pool than with 20', () => {
    const readingsWith = (zips: number) => {
      const now = jest.fn(() => Date.now());
      const scheduler = { now, schedule: asyncScheduler.schedule.bind(asyncScheduler) };
      const zip = barrierZip([concat(pull([1]), NEVER), NEVER], { timeout: 1e9, scheduler });
      const waiting = zip.pipe(
        map(() => 0),
        quick,
      );
      const sink = fanOut(() => timer(1), { concurrency: 1, capacity: 1 });
      const { subscription } = record(merge(...upTo(zips).map(() => waiting), pull(upTo(200))).pipe(sink));
      now.mockClear();
      jest.advanceTimersByTime(100);
      const readings = now.mock.calls.length;
      subscription.unsubscribe();
      expect(jest.getTimerCount()).toBe(0);
      return readings;
    };
    expect(readingsWith(2000)).toBe(readingsWith(20));
  });
});

it.each(gatherers)('%s drops nothing on the real clock either', async (_name, gatherer) => {
  const { drops, onDrop } = dropLog();
  const sink = fanOut(async (n: number) => (n % 97 === 0 ? sleep(80, n) : n), { concurrency: 1 });
  const values = await lastValueFrom(pull(jittered(500)).pipe(gatherer(onDrop), sink, toArray()));
  expect([drops, values]).toEqual([[], upTo(500)]);
});
