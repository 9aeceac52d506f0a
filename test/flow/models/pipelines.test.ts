// Random pipelines of our operators and RxJS's synchronous ones, fed by linked pulls, beside the same steps on arrays.
import fc from 'fast-check';
import {
  concat,
  concatMap,
  EMPTY,
  filter,
  map,
  merge,
  mergeMap,
  Observable,
  of,
  scan,
  skip,
  startWith,
  take,
  timer,
  VirtualTimeScheduler,
  type SchedulerLike,
} from 'rxjs';
import {
  awaitBarrier,
  barrierJoin,
  barrierMerge,
  barrierZip,
  broadcast,
  CyclicBarrier,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  Limiter,
  paceStage,
  pull,
} from '../../../src/index.js';
import { beginCase, takeUnhandledErrors } from '../../harness/cases.js';
import { oneOf } from '../../harness/commands.js';
import { record, upTo } from '../../support/record.js';
import { seeded } from '../../support/seeded.js';

const LENGTH = 400;

/** A step keeps the order of its values, so that an array can stand for the stream. */
interface Step {
  run(input: Observable<number>, size: Size, scheduler: SchedulerLike): Observable<number>;
  model(values: number[]): number[];
  /** The most values of its input that it may have taken, beyond those that its output stands for. */
  holds(size: Size): number;
  /** How many values of its input one of its output may stand for. */
  shrinks?: number;
}

interface Size {
  capacity: number | undefined;
  slots: number;
  /** How long a job takes, by its value. 0 is synchronous. */
  ms: number[];
}

const same = (values: number[]) => values;
const queue = ({ capacity = 16 }: Size) => capacity;
const after = (value: number, { ms }: Size, scheduler: SchedulerLike) =>
  ms[value % ms.length] ? timer(ms[value % ms.length], scheduler).pipe(map(() => value)) : of(value);
const pool = (size: Size) => ({ concurrency: size.slots, capacity: size.capacity, ordered: true });
const inPool = (size: Size) => queue(size) + 2 * size.slots;
function* count(length = Infinity) {
  for (let n = 0; n < length; n++) yield n;
}
const plain = (run: Step['run'], model: Step['model'], shrinks = 1): Step => ({
  run,
  model,
  holds: () => 3,
  shrinks,
});

const HOLDING: Record<string, Step> = {
  fanOut: {
    run: (input, size, scheduler) => input.pipe(fanOut((n) => after(n, size, scheduler), pool(size))),
    model: same,
    holds: inPool,
  },
  'fanOut, keyed and limited': {
    run: (input, size, scheduler) =>
      input.pipe(
        fanOut((n) => after(n, size, scheduler), {
          ...pool(size),
          key: (n) => n % 2,
          limiter: new Limiter({ rate: { limit: 3, interval: 1 }, scheduler }),
        }),
      ),
    model: same,
    holds: inPool,
  },
  'fanOut, with a pull in each job': {
    run: (input, size, scheduler) =>
      input.pipe(
        fanOut(
          (n) => concat(after(n, size, scheduler), pull(count(20)).pipe(filter((k) => k % 19 === 0))),
          pool(size),
        ),
        fanOut((n) => of(n), { concurrency: 1 }),
      ),
    model: (values) => values.flatMap((n) => [n, 0, 19]),
    holds: (size) => 2 * inPool(size) + 17,
  },
  'fanOut, whose jobs spawn': {
    run: (input, size, scheduler) =>
      input.pipe(
        fanOut(
          (n, _index, { spawn }) => (n < 0 ? EMPTY : (spawn(-1), after(n, size, scheduler))),
          pool(size),
        ),
      ),
    model: same,
    holds: inPool,
  },
  'fanOut, whose jobs spawn under limiter keys': {
    run: (input, size, scheduler) =>
      input.pipe(
        fanOut((n, _index, { spawn }) => (n < 0 ? EMPTY : (spawn(-1 - (n % 3)), after(n, size, scheduler))), {
          concurrency: Infinity,
          capacity: size.capacity,
          limiter: new Limiter({ concurrency: size.slots, perKey: { concurrency: 1 }, scheduler }),
          limiterKey: (n) => Math.min(n, 0),
        }),
      ),
    model: same,
    holds: inPool,
  },
  broadcast: {
    run: (input, size, scheduler) =>
      input.pipe(
        broadcast([(n) => after(n, size, scheduler)], { capacity: size.capacity }),
        map(([n]) => n),
      ),
    model: same,
    holds: inPool,
  },
  delayStage: {
    run: (input, size, scheduler) => input.pipe(delayStage(size.ms[0], { capacity: queue(size), scheduler })),
    model: same,
    holds: queue,
  },
  expireAfter: {
    run: (input, size, scheduler) =>
      input.pipe(expireAfter(size.ms[0], { capacity: queue(size), scheduler })),
    model: same,
    holds: queue,
  },
  paceStage: {
    run: (input, { capacity, slots }, scheduler) =>
      input.pipe(paceStage(1, { limit: slots, capacity, scheduler })),
    model: same,
    holds: queue,
  },
  awaitBarrier: {
    run: (input, size, scheduler) =>
      input.pipe(
        awaitBarrier(new CyclicBarrier(1, { action: (n) => after(n, size, scheduler) }), {
          capacity: size.capacity,
        }),
      ),
    model: same,
    holds: queue,
  },
  barrierZip: {
    run: (input, { capacity }, scheduler) =>
      barrierZip([input, pull(count())], { capacity, timeout: 1e6, scheduler }).pipe(map(([n, k]) => n + k)),
    model: (values) => values.map((n, k) => n + k),
    holds: queue,
  },
  barrierJoin: {
    run: (input, { capacity }) =>
      barrierJoin(
        [input.pipe(map((n, at) => ({ n, at }))), pull(count()).pipe(map((at) => ({ n: 1, at })))],
        { at: ({ at }) => at, lead: 0, tolerance: 0, capacity },
      ).pipe(map(([a, b]) => a.n + b.n)),
    model: (values) => values.map((n) => n + 1),
    holds: (size) => queue(size) + 2,
  },
  barrierMerge: {
    run: (input, { capacity }) =>
      barrierMerge([input, pull<number>([])], { marker: () => undefined, capacity }),
    model: same,
    holds: queue,
  },
};

const PASSING: Record<string, Step> = {
  generationBuffer: plain(
    (input) =>
      input.pipe(
        generationBuffer(3),
        concatMap(({ values }) => values),
      ),
    same,
  ),
  map: plain(
    (input) => input.pipe(map((n) => n + 1)),
    (values) => values.map((n) => n + 1),
  ),
  filter: plain(
    (input) => input.pipe(filter((_, index) => index % 2 === 0)),
    (values) => values.filter((_, index) => index % 2 === 0),
    2,
  ),
  scan: plain(
    (input) => input.pipe(scan((sum, n) => (sum + n) % 97, 0)),
    (values) => ((sum) => values.map((n) => (sum = (sum + n) % 97)))(0),
  ),
  mergeMap: plain(
    (input) => input.pipe(mergeMap((n) => [n, n])),
    (values) => values.flatMap((n) => [n, n]),
  ),
  skip: plain(
    (input) => input.pipe(skip(2)),
    (values) => values.slice(2),
  ),
  startWith: plain(
    // Until a pull has linked them, operators overflow as usual, and startWith emits before it subscribes.
    (input) => merge(pull<number>([]), input.pipe(startWith(7))),
    (values) => [7, ...values],
  ),
  take: plain(
    (input) => input.pipe(take(300)),
    (values) => values.slice(0, 300),
  ),
  merge: plain((input) => merge(pull<number>([]), input), same),
};

const sizes = fc.record({
  capacity: oneOf(undefined, 1, 1, 2, 5),
  slots: oneOf(1, 2, 4),
  ms: fc.array(oneOf(0, 0, 1, 3), { minLength: 1, maxLength: 3 }),
});
const STEPS = { ...HOLDING, ...PASSING };
// The last step holds, and is the slowest, so that all before it fill up.
const pipelines = fc.array(fc.tuple(oneOf(...Object.keys(STEPS)), sizes), { maxLength: 5 });

it('gives what arrays give, ends, and reads only a bounded way ahead', () => {
  const property = fc.property(pipelines, sizes, oneOf(0, 1, 40), (steps, lastSize, stallsAt) => {
    beginCase();
    const scheduler = new VirtualTimeScheduler();
    const source = { read: 0, readAtStall: 0 };
    const input = pull(count(LENGTH)).pipe(map((n) => (source.read++, n)));
    const stall = (n: number, index: number) =>
      index === stallsAt
        ? timer(1e5, scheduler).pipe(map(() => ((source.readAtStall = source.read), n)))
        : after(n, lastSize, scheduler);
    const result = steps
      .reduce((stream, [name, size]) => STEPS[name].run(stream, size, scheduler), input)
      .pipe(fanOut(stall, { concurrency: 1, capacity: lastSize.capacity }));
    const seen = record(result);
    scheduler.flush();

    const expected = steps.reduce((values, [name]) => STEPS[name].model(values), upTo(LENGTH));
    const bound = steps.reduceRight(
      (ahead, [name, size]) => ahead * (STEPS[name].shrinks ?? 1) + STEPS[name].holds(size),
      stallsAt + 1 + queue(lastSize),
    );
    expect([seen.error, seen.end, seen.values.join(), takeUnhandledErrors()]).toEqual([
      undefined,
      'complete',
      expected.join(),
      [],
    ]);
    expect(source.readAtStall).toBeLessThanOrEqual(bound);
  });
  fc.assert(property, seeded(400));
});
