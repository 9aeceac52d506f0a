// Small inputs on which plain RxJS loses values, hangs or eats memory, and the right result for each.
import {
  concat,
  EMPTY,
  EmptyError,
  map,
  NEVER,
  of,
  range,
  Subject,
  take,
  throwError,
  timer,
  defer,
} from 'rxjs';
import {
  barrierZip,
  broadcast,
  CapacityError,
  CyclicBarrier,
  delayStage,
  DrainTimeoutError,
  fanOut,
  generationBuffer,
  paceStage,
  pull,
  shareWhenReady,
  UnevenPartiesError,
  Valve,
  valveStage,
  WaitGroup,
} from '../src/index.js';
import { dropLog, record, settle, upTo, useFakeTimers } from './support/record.js';

useFakeTimers();

const boom = new Error('boom');
const after = <T>(ms: number, value: T) => timer(ms).pipe(map(() => value));

describe('zipping', () => {
  it('names the party that runs ahead, at its 101st value', () => {
    const prices = new Subject<number>();
    const seen = record(barrierZip({ prices, stock: NEVER }, { capacity: 100 }));
    upTo(100).forEach((n) => prices.next(n));
    expect(seen.end).toBeUndefined();
    prices.next(100);
    expect(seen.error).toBeInstanceOf(CapacityError);
    expect(seen.error).toMatchObject({
      name: 'CapacityError',
      capacity: 100,
      party: 'prices',
      message:
        'barrierZip: party "prices" is more than 100 values ahead; raise capacity or choose another overflow policy',
    });
    expect(prices.observed).toBe(false);
  });

  function fiveAndTwo(onUneven?: 'error' | 'fill') {
    const [long, short] = [new Subject<number>(), new Subject<string>()];
    const { drops, onDrop } = dropLog();
    const seen = record(barrierZip([long, short], { onUneven, onDrop }));
    upTo(5).forEach((n) => long.next(n));
    of('a', 'b').subscribe(short);
    return { ...seen, drops };
  }

  it('reports the three values that have no partner', () => {
    expect(fiveAndTwo()).toMatchObject({ end: 'complete', drops: [2, 3, 4].map((n) => [n, 'leftover']) });
  });

  it('can fail on them', () => {
    const { error, drops } = fiveAndTwo('error');
    expect(error).toBeInstanceOf(UnevenPartiesError);
    expect(error).toMatchObject({
      name: 'UnevenPartiesError',
      generation: 2,
      missing: [1],
      message: "barrierZip: generation 2 lacks party 1, which ended; set onUneven to 'fill' or 'complete'",
    });
    expect(drops).toEqual([2, 3, 4].map((n) => [n, 'error']));
  });

  it('can fill in their partners', () => {
    expect(fiveAndTwo('fill').values).toEqual([
      [0, 'a'],
      [1, 'b'],
      [2, undefined],
      [3, undefined],
      [4, undefined],
    ]);
  });

  it('gives the rows before an error, in either order of the parties', () => {
    const failing = concat(
      of(1, 2),
      throwError(() => boom),
    );
    const letters = of('a', 'b', 'c');
    expect(record(barrierZip([failing, letters], { delayError: true }))).toMatchObject({
      values: [
        [1, 'a'],
        [2, 'b'],
      ],
      error: boom,
    });
    expect(record(barrierZip([letters, failing], { delayError: true }))).toMatchObject({
      values: [
        ['a', 1],
        ['b', 2],
      ],
      error: boom,
    });
  });
});

describe('pooling', () => {
  it('finishes 5,000 synchronous jobs that waited behind a slow one', () => {
    const seen = record(
      range(0, 5001).pipe(fanOut((n) => (n === 0 ? after(10, n) : of(n)), { concurrency: 1 })),
    );
    jest.advanceTimersByTime(10);
    expect(seen).toMatchObject({ values: upTo(5001), end: 'complete' });
  });

  it('finishes recursive work 10,000 deep', () => {
    const descend = fanOut<number, number[]>(
      (depth, _index, job) => {
        if (depth < 9999) job.spawn(depth + 1);
        return [depth];
      },
      { concurrency: 4 },
    );
    expect(record(of(0).pipe(descend))).toMatchObject({ values: upTo(10_000), end: 'complete' });
  });

  it('gives jobs of 30, 10 and 20 ms in order at 30 ms', () => {
    const seen = record(
      of(30, 10, 20).pipe(fanOut((ms) => after(ms, ms), { concurrency: 3, ordered: true })),
    );
    jest.advanceTimersByTime(29);
    expect(seen.values).toEqual([]);
    jest.advanceTimersByTime(1);
    expect(seen).toMatchObject({ values: [30, 10, 20], end: 'complete' });
  });

  it.each([
    [undefined, 4],
    [0, 2],
    [5, 7],
    [Infinity, 1001],
  ])('behind a stuck job with lookahead %p, starts %p', (lookahead, started) => {
    const project = jest.fn((n: number) => (n === 0 ? NEVER : of(n)));
    record(range(0, 1001).pipe(fanOut(project, { concurrency: 2, ordered: true, lookahead })));
    expect(project).toHaveBeenCalledTimes(started);
  });

  it('runs three keys on two slots, each in order', () => {
    const jobs = of('a1', 'a2', 'b1', 'b2', 'c1', 'c2');
    const seen = record(jobs.pipe(fanOut((job) => after(10, job), { concurrency: 2, key: (job) => job[0] })));
    jest.runAllTimers();
    expect(seen).toMatchObject({ values: ['a1', 'b1', 'a2', 'b2', 'c1', 'c2'], end: 'complete' });
  });

  it('does not deadlock when ordered and keyed', () => {
    const jobs = ['a1', 'a2', 'b', 'c', 'd', 'e'];
    const options = { concurrency: 2, ordered: true, key: (job: string) => job[0] };
    const seen = record(of(...jobs).pipe(fanOut((job) => after(job === 'a1' ? 100 : 1, job), options)));
    jest.runAllTimers();
    expect(seen).toMatchObject({ values: jobs, end: 'complete' });
  });

  it.each([
    [false, 12],
    [true, 16],
  ])('with ordered %p, reads at most %p of 100,000 ahead', async (ordered, most) => {
    const count = { read: 0, delivered: 0, ahead: 0 };
    async function* items() {
      while (count.read < 100_000) {
        count.ahead = Math.max(count.ahead, ++count.read - count.delivered);
        yield count.read;
      }
    }
    const valve = new Valve();
    const work = async (n: number) =>
      void (n % 1000 === 1 && (await settle()), n % 1000 < 5 && (await settle()));
    await pull(items(), valve)
      .pipe(fanOut(work, { concurrency: 4, capacity: 8, overflow: valve, ordered }))
      .forEach(() => count.delivered++);
    expect(count).toEqual({ read: 100_000, delivered: 100_000, ahead: most });
  });

  it('fires the signals of running promise jobs on unsubscribe', () => {
    const signals: AbortSignal[] = [];
    const job = fanOut((_n, _index, { signal }) => new Promise(() => signals.push(signal)), {
      concurrency: 2,
    });
    record(of(1, 2).pipe(job)).subscription.unsubscribe();
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  });

  function stopFive(grace?: number) {
    const stop = new AbortController();
    const { drops, onDrop } = dropLog();
    const pool = fanOut((n) => after(10, n), { concurrency: 2, stop: stop.signal, grace, onDrop });
    const seen = record(concat(range(0, 5), NEVER).pipe(pool));
    stop.abort();
    jest.runAllTimers();
    return { ...seen, drops };
  }

  it('finishes running and queued jobs on a stop', () => {
    expect(stopFive()).toMatchObject({ values: upTo(5), end: 'complete', drops: [] });
  });

  it('reports what is left when the grace runs out', () => {
    const { values, error, drops } = stopFive(15);
    expect(values).toEqual([0, 1]);
    expect(error).toBeInstanceOf(DrainTimeoutError);
    expect(error).toMatchObject({
      name: 'DrainTimeoutError',
      abandoned: 3,
      message: 'fanOut: 3 still unfinished 15 ms after the stop; raise grace to wait longer',
    });
    expect(drops).toEqual([2, 3, 4].map((n) => [n, 'cancelled']));
  });

  it('fails when a joined worker gives no value', () => {
    expect(record(of(1).pipe(broadcast([() => of(1), () => EMPTY]))).error).toBeInstanceOf(EmptyError);
  });

  it('refuses sizes that would hang', () => {
    for (const concurrency of [0, NaN])
      expect(() => fanOut(() => EMPTY, { concurrency })).toThrow(RangeError);
    for (const parties of [-1, 1.5]) {
      expect(() => generationBuffer(parties)).toThrow(RangeError);
      expect(() => new CyclicBarrier(parties)).toThrow(RangeError);
    }
  });
});

describe('delaying', () => {
  const MONTH = 30 * 86_400_000;

  it.each([
    ['2^31 ms', 2 ** 31, () => 2 ** 31],
    ['a date 30 days ahead', MONTH, () => new Date(Date.now() + MONTH)],
  ])('waits for %s', (_name, ms, due) => {
    const seen = record(of('a').pipe(delayStage(due())));
    jest.advanceTimersByTime(ms - 1);
    expect(seen.values).toEqual([]);
    jest.advanceTimersByTime(1);
    expect(seen.values).toEqual(['a']);
  });

  it('holds 100,000 values on one timer', () => {
    const seen = record(range(0, 100_000).pipe(delayStage(10)));
    expect(jest.getTimerCount()).toBe(1);
    jest.advanceTimersByTime(10);
    expect(seen.values).toHaveLength(100_000);
  });

  it('sends ten requests at five a second', () => {
    const seen = record(range(0, 10).pipe(paceStage(1000, { limit: 5 })));
    jest.advanceTimersByTime(999);
    expect(seen.values).toEqual(upTo(5));
    jest.advanceTimersByTime(1);
    expect(seen.values).toEqual(upTo(10));
  });
});

describe('batching', () => {
  it('gives a silent source no output and no timer', () => {
    const seen = record(NEVER.pipe(generationBuffer(3, { timeout: 10 })));
    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(100);
    expect(seen.values).toEqual([]);
  });

  it('gives the short batch before the error', () => {
    const seen = record(
      concat(
        range(1, 5),
        throwError(() => boom),
      ).pipe(generationBuffer(3, { delayError: true })),
    );
    expect(seen).toMatchObject({
      values: [{ values: [1, 2, 3] }, { values: [4, 5], full: false }],
      error: boom,
    });
  });

  it('admits, at capacity, the value that releases a generation', () => {
    const { drops, onDrop } = dropLog();
    const options = { party: String, capacity: 3, overflow: 'dropNewest', onDrop } as const;
    const seen = record(concat(of('a', 'a', 'a', 'b'), NEVER).pipe(generationBuffer(2, options)));
    expect(seen.values).toEqual([{ generation: 0, values: ['a', 'b'], full: true }]);
    expect(drops).toEqual([]);
  });

  it('stops reading a synchronous source once the result is closed', () => {
    expect(record(range(0, 1e9).pipe(generationBuffer(2), take(3))).values).toHaveLength(3);
  });
});

describe('gating', () => {
  it('holds values and completion while the valve is shut', () => {
    const valve = new Valve();
    const release = valve.hold();
    const seen = record(of(1, 2, 3).pipe(valveStage(valve)));
    expect(seen).toMatchObject({ values: [], end: undefined });
    release();
    expect(seen).toMatchObject({ values: [1, 2, 3], end: 'complete' });
  });

  it('counts a done function once', () => {
    const group = new WaitGroup();
    const done = group.add();
    group.add();
    done();
    done();
    expect(group.pending).toBe(1);
  });

  it('gives three subscribers every value of one synchronous run', () => {
    const run = jest.fn(() => of(1, 2, 3));
    const shared = defer(run).pipe(shareWhenReady(3));
    const seen = upTo(3).map(() => record(shared));
    expect(seen.map(({ values }) => values)).toEqual(Array(3).fill([1, 2, 3]));
    expect(run).toHaveBeenCalledTimes(1);
  });
});
