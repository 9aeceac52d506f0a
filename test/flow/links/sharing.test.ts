// Links beside valves, probes, limiters and each other.
import {
  catchError,
  EMPTY,
  merge,
  NEVER,
  of,
  range,
  Subject,
  take,
  takeUntil,
  throwError,
  type Observable,
} from 'rxjs';
import {
  barrierJoin,
  barrierMerge,
  barrierZip,
  fanOut,
  generationBuffer,
  Limiter,
  Probe,
  pull,
  toAsyncIterable,
  Valve,
} from '../../../src/index.js';
import { counter } from '../../support/counter.js';
import { record, upTo, useFakeTimers } from '../../support/record.js';

useFakeTimers();

const stalled = (options: object = {}) => fanOut(() => NEVER, { concurrency: 1, capacity: 1, ...options });
const passing = (options: object = {}) =>
  fanOut((value: unknown) => of(value), { concurrency: 1, ...options });

describe('a probe', () => {
  it('says that a zip waits for what follows it, with or without a valve', () => {
    const reasons = [undefined, new Valve()].map((valve) => {
      const probe = new Probe('zip');
      record(barrierZip([pull(upTo(99))], { valve, probe }).pipe(stalled()));
      return probe.read().waitsFor;
    });
    expect(reasons).toEqual(['room in what follows it', 'room in what follows it']);
  });

  it('shows a pool with both a valve and a link as holding only while it is full', () => {
    const [probe, source] = [new Probe('pool'), new Subject<number>()];
    record(merge(pull([0]), source).pipe(stalled({ overflow: new Valve(), probe })));
    const before = probe.read().holdsValve;
    source.next(1);
    expect([before, probe.read().holdsValve]).toEqual([false, true]);
  });

  it('shows a pool as holding to whoever hears its valve shut', () => {
    const [probe, valve, shown] = [new Probe('pool'), new Valve(), [] as boolean[]];
    valve.open$.subscribe((isOpen) => isOpen || shown.push(probe.read().holdsValve));
    record(pull(upTo(9)).pipe(stalled({ overflow: valve, probe })));
    expect(shown).toEqual([true]);
  });

  it('shows that a pool which cannot hold a pull still holds its valve', () => {
    const probe = new Probe('pool');
    const oneKey = stalled({ concurrency: Infinity, key: () => 0, overflow: new Valve(), probe });
    record(pull(upTo(2)).pipe(passing(), oneKey));
    expect(probe.read().holdsValve).toBe(true);
  });

  it('says that a pull waits for the reader of toAsyncIterable', async () => {
    const probe = new Probe('pull');
    const values = toAsyncIterable(pull(upTo(99), { probe }));
    await values[Symbol.asyncIterator]().next();
    expect(probe.read().waitsFor).toBe('room in toAsyncIterable');
  });

  it('can be read while a pull opens its input', () => {
    const [probe, shown] = [new Probe('pull'), [] as unknown[]];
    const input = { [Symbol.iterator]: () => (shown.push(probe.read().waitsFor), [1].values()) };
    record(pull(input, { probe }).pipe(passing()));
    expect(shown).toEqual(['its input']);
  });

  it('never shows a batcher as holding', () => {
    const probe = new Probe('batches');
    const shown: boolean[] = [];
    const read = () => (shown.push(probe.read().holdsValve), of(1));
    record(pull(upTo(9)).pipe(generationBuffer(2, { probe }), fanOut(read, { concurrency: 1 })));
    expect(shown).toEqual([false, false, false, false, false]);
  });
});

describe('when one of two waiting pulls leaves, the other goes on', () => {
  function twoPulls(
    open: (input: number[]) => Observable<number>,
    rest: (both: Observable<number>) => Observable<unknown>,
  ) {
    const leave = new Subject<void>();
    const seen = record(rest(merge(open([1]).pipe(takeUntil(leave)), open([2]))));
    leave.next();
    return seen;
  }

  it('at a valve', () => {
    const valve = new Valve();
    const open = valve.hold();
    const { values } = twoPulls(
      (input) => pull(input, valve),
      (both) => both,
    );
    open();
    expect(values).toEqual([2]);
  });

  it('behind a pool that is not the full one', () => {
    const job = new Subject<never>();
    const slow = fanOut((n: unknown) => (n === 'first' ? job : of(n)), { concurrency: 1, capacity: 1 });
    const { values } = twoPulls(pull, (both) =>
      merge(of('first', 'second'), both.pipe(passing())).pipe(slow),
    );
    job.complete();
    expect(values).toEqual(['second', 2]);
  });
});

it('the pulls of one valve watch it as one, and all fail if that fails', () => {
  const open$ = new Subject<boolean>();
  const valve = { open: false, open$, hold: () => () => {} };
  const pulls = [1, 2].map((n) => record(pull([n], valve)));
  expect(open$.observers).toHaveLength(1);
  open$.error('broken');
  expect(pulls.map(({ error }) => error)).toEqual(['broken', 'broken']);
});

it('every pull of a valve that has failed already fails too', () => {
  const valve = { open: false, open$: throwError(() => 'broken'), hold: () => () => {} };
  expect([1, 2, 3].map((n) => record(pull([n], valve)).error)).toEqual(['broken', 'broken', 'broken']);
});

it('a pull that starts aborted links nothing, so the pool after it still overflows', () => {
  const aborted = pull([0], { signal: AbortSignal.abort() });
  const { error } = record(
    aborted.pipe(
      catchError(() => range(3)),
      stalled(),
    ),
  );
  expect(error).toMatchObject({ name: 'CapacityError' });
});

it("a pull in a job reads 16 ahead of its job's turn, whatever the pool's capacity", () => {
  const [input, probe] = [counter(), new Probe('pull')];
  const jobs = [NEVER, pull(input.iterable(), { probe })];
  record(
    range(2).pipe(
      fanOut((n) => jobs[n], { concurrency: 2, capacity: 3, ordered: true }),
      passing(),
    ),
  );
  expect([input.read, probe.read().waitsFor]).toEqual([16, "its job's turn in fanOut"]);
});

it('a pool with a source that pushes is not made to overflow by a pull in one of its jobs', () => {
  const source = new Subject<number>();
  const pool = fanOut((n: number, _index, job) => (n === 0 ? (job.spawn(1), pull(upTo(9))) : EMPTY), {
    concurrency: 2,
    capacity: 1,
  });
  const seen = record(source.pipe(pool, stalled()));
  upTo(5).forEach((n) => source.next(n));
  expect(seen.error).toBeUndefined();
});

describe('a pull that a callback wakes stops at capacity, although its values are not yet held', () => {
  it('in a pool', () => {
    const [input, source, job] = [counter(), new Subject<number>(), new Subject<never>()];
    const key = (n: number) => (n < 0 && job.complete(), n);
    const pool = fanOut((n: number) => (n < 3 ? job : NEVER), { concurrency: 1, capacity: 2, key });
    record(merge(source, pull(input.iterable()).pipe(take(99))).pipe(pool));
    source.next(-1);
    expect(input.read).toBeLessThan(9);
  });

  it('in a join', () => {
    const [input, other, valve] = [counter(), new Subject<number>(), new Valve()];
    const open = valve.hold();
    const at = (n: number, party: number) => (party === 1 && n === 1 && open(), n);
    const { values } = record(
      barrierJoin([pull(input.iterable()).pipe(take(99)), other], { at, valve, capacity: 2 }),
    );
    other.next(0);
    other.next(1);
    expect(input.read).toBeLessThan(9);
    for (let n = 2; n < 20; n++) other.next(n);
    expect(values).toEqual(upTo(20).map((n) => [n, n]));
  });

  it('in a merge', () => {
    const [input, other, valve] = [counter(), new Subject<number>(), new Valve()];
    const open = valve.hold();
    const marker = (n: number) => void (n < 0 && open());
    const merged = barrierMerge([pull(input.iterable()).pipe(take(99)), other], {
      marker,
      valve,
      capacity: 2,
    });
    const ahead: number[] = [];
    merged.subscribe((n) => n >= 0 && ahead.push(input.read - n));
    other.next(-1);
    expect([ahead.length, Math.max(...ahead)]).toEqual([99, 2]);
  });
});

describe('a pull in a job that runs under a limiter', () => {
  const run = (
    own: object,
    later: (limiter: Limiter) => object,
    limiter = new Limiter({ concurrency: 2 }),
  ) => {
    const pool = fanOut(() => pull([1]), { concurrency: 1, limiter, ...own });
    const seen = record(of(0).pipe(pool, passing(), passing(later(limiter))));
    jest.runAllTimers();
    return (seen.error as Error | undefined)?.message.split('; ').at(-1) ?? seen.end;
  };

  it.each([
    [{ ordered: true }, () => ({}), 'complete'],
    [{ retry: { count: 1 } }, () => ({}), 'complete'],
    [{ ordered: true, retry: { count: 1 } }, () => ({}), 'leave out ordered, retry or limiter'],
    [{}, (limiter: Limiter) => ({ limiter }), 'give one of them a limiter of its own'],
    [{}, (limiter: Limiter) => ({ limiter, capacity: Infinity }), 'complete'],
  ])('is refused only where it could deadlock: %#', (own, later, outcome) => {
    expect(run(own, later)).toBe(outcome);
  });

  it.each([
    ['start', 'complete'],
    ['end', 'give one of them a limiter of its own'],
  ] as const)('is refused if any of its rates counts from the end: %s', (from, outcome) => {
    const rate = [
      { limit: 9, interval: 10 },
      { limit: 99, interval: 1000, from },
    ];
    expect(run({}, (limiter) => ({ limiter }), new Limiter({ rate }))).toBe(outcome);
  });
});

it('a job that is cut off may have no pull, although another has', () => {
  const [first, failing] = [new Subject<never>(), new Subject<never>()];
  const jobs = [first, failing, NEVER, pull(upTo(99))];
  const pool = fanOut((n: number) => jobs[n], { concurrency: 4, ordered: true, jobErrors: 'settle' });
  const seen = record(range(4).pipe(pool, passing()));
  failing.error('failed');
  expect(seen.end).toBeUndefined();
});

it.each([1, 4])('a source on a valve and a linked pull take turns at a pool of capacity %i', (capacity) => {
  const valve = new Valve();
  const source = (name: string) => Array<string>(2000).fill(name);
  const jobs: Subject<never>[] = [];
  const started: string[] = [];
  const work = (name: string) => (started.push(name), jobs[jobs.push(new Subject()) - 1]);
  record(
    merge(pull(source('valve'), valve), pull(source('link'))).pipe(
      fanOut(work, { concurrency: 1, capacity, overflow: valve }),
    ),
  );
  for (let n = 0; n < 2000; n++) jobs[n].complete();
  expect(Math.abs(started.filter((name) => name === 'link').length - 1000)).toBeLessThanOrEqual(capacity);
});
