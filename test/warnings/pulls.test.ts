import { concat, merge, NEVER, of, range, Subject, type Observable, type OperatorFunction } from 'rxjs';
import { warnings as inspector } from '../../src/warnings/index.js';
import { deferred, record, settle, upTo, useFakeTimers } from '../support/record.js';
import * as lib from './warnings.js';

const warnings = lib.collectWarnings();
useFakeTimers();

describe('a source that follows a pull', () => {
  const capacity = 3;
  const slowly = () => of(0).pipe(lib.delayStage(1));
  const operators: Record<string, (options: object) => OperatorFunction<number, unknown>> = {
    fanOut: (options) => lib.fanOut(slowly, { concurrency: 1, ...options }),
    delayStage: (options) => lib.delayStage(1, options),
    barrierZipWith: (options) =>
      lib.barrierZipWith([range(13).pipe(lib.paceStage(1, { limit: 1 }))], options),
  };
  function run(
    operator: OperatorFunction<number, unknown>,
    history: Observable<number> = lib.pull(upTo(10)),
  ) {
    const live = new Subject<number>();
    const seen = record(concat(history, live).pipe(operator));
    return { seen, send: (count: number) => upTo(count).forEach((n) => live.next(n)) };
  }

  it.each(Object.entries(operators))('%s warns when it exceeds capacity', (caller, create) => {
    const probe = new lib.Probe(caller);
    const { seen, send } = run(create({ capacity, probe }));
    jest.advanceTimersByTime(10);
    send(capacity);
    expect(warnings).toEqual([]);
    send(100);
    expect(warnings).toEqual([
      expect.stringMatching(`^${caller}: more values wait than its capacity of 3.*Valve`),
    ]);
    expect([seen.end, probe.read().held >= 100]).toEqual([undefined, true]);
  });

  it('is noticed if it sends at once, from inside the end of the pull', () => {
    record(concat(lib.pull<number>([]), range(10)).pipe(operators.fanOut({ capacity })));
    expect(warnings).toHaveLength(1);
  });

  it("gets no warning while the pull's own values still wait, or a pull is live", () => {
    const { send } = run(operators.delayStage({ capacity }), lib.pull([1, 2]));
    send(100);
    const live = new Subject<number>();
    const idle = { [Symbol.asyncIterator]: () => ({ next: () => new Promise<never>(() => {}) }) };
    record(merge(lib.pull([]), lib.pull<number>(idle), live).pipe(operators.delayStage({ capacity })));
    upTo(100).forEach((n) => live.next(n));
    expect(warnings).toEqual([]);
  });

  it('gets none for what an operator before it had gathered, with no capacity, or with a valve', () => {
    record(
      lib.pull(upTo(100)).pipe(lib.reorderStage(Number, { lateness: 1000 }), operators.fanOut({ capacity })),
    );
    for (const options of [{}, { capacity, overflow: new lib.Valve() }]) {
      const { send } = run(operators.fanOut(options));
      jest.advanceTimersByTime(100);
      send(100);
    }
    expect(warnings).toEqual([]);
  });

  it('warns once an operator before it has let go of what it had gathered', () => {
    const live = new Subject<number>();
    const gathering = lib.generationBuffer<number>(2);
    record(concat(lib.pull([1]), live).pipe(gathering, lib.delayStage(1, { capacity })));
    live.next(2);
    jest.advanceTimersByTime(1);
    upTo(100).forEach((n) => live.next(n));
    expect(warnings).toEqual([expect.stringMatching(/^delayStage: more values wait/)]);
  });

  it("warns although a later operator still has the pull's values", () => {
    const later = lib.delayStage(1000, { capacity: 1000 });
    const { send } = run((source) => source.pipe(operators.delayStage({ capacity }), later), lib.pull([1]));
    jest.advanceTimersByTime(1);
    send(100);
    expect(warnings).toEqual([expect.stringContaining('capacity of 3')]);
  });

  /** A pull that gives nothing until it is told to end. */
  function idlePull() {
    const { promise, resolve } = deferred<IteratorResult<number>>();
    const values = lib.pull<number>({ [Symbol.asyncIterator]: () => ({ next: () => promise }) });
    return { values, end: () => (resolve({ done: true, value: undefined }), settle()) };
  }

  it('gets none for what came while the last of two pulls was live', async () => {
    const [first, last, live] = [idlePull(), idlePull(), new Subject<number>()];
    record(merge(first.values, last.values, live).pipe(operators.delayStage({ capacity })));
    await first.end();
    upTo(100).forEach((n) => live.next(n));
    await last.end();
    expect(warnings).toEqual([]);
  });

  it('gets none while a later pull is live, although the operator has run empty', () => {
    const live = new Subject<number>();
    record(merge(lib.pull([]), idlePull().values, live).pipe(operators.delayStage({ capacity })));
    live.next(0);
    jest.advanceTimersByTime(1);
    upTo(100).forEach((n) => live.next(n));
    expect(warnings).toEqual([]);
  });

  it('a probe still shows that a later pull is held', () => {
    const probe = new lib.Probe('delay');
    run(operators.delayStage({ capacity, probe }), concat(lib.pull<number>([]), lib.pull(upTo(10))));
    expect(probe.read()).toMatchObject({ held: capacity, holdsValve: true });
  });

  it('is watched for only once, however many pulls have ended', () => {
    const { checkLinks } = inspector;
    const links: jest.SpyInstance[] = [];
    const spy = jest.spyOn(inspector, 'checkLinks').mockImplementation((pull, inlets) => {
      links.push(jest.spyOn(inlets[0] as { link(): void }, 'link'));
      checkLinks(pull, inlets);
    });
    run(operators.delayStage({ capacity }), concat(...upTo(3).map(() => lib.pull<number>([]))));
    spy.mockRestore();
    expect(links.map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
  });
});

describe('a pull into a pool whose limiter bounds only each key', () => {
  const started = (limits: lib.LimiterOptions, source: Observable<number> = lib.pull(upTo(500))) => {
    const limiter = new lib.Limiter({ ...limits, perKey: { concurrency: 1 } });
    record(source.pipe(lib.fanOut(() => NEVER, { concurrency: Infinity, limiter, limiterKey: (n) => n })));
    return limiter.running;
  };

  it('warns, and runs as it did', () => {
    expect(started({})).toBe(500);
    expect(warnings).toEqual([
      expect.stringMatching(/^fanOut: nothing bounds.*Give the limiter a concurrency/),
    ]);
  });

  it('has no warning inside a job, where it starts no jobs', () => {
    const options = { concurrency: Infinity, limiter: new lib.Limiter(), ordered: true, retry: { count: 1 } };
    const { values } = record(
      of(0).pipe(
        lib.fanOut(() => lib.pull([1, 2]), options),
        lib.fanOut((n) => of(n), { concurrency: 1 }),
      ),
    );
    expect([values, warnings]).toEqual([[1, 2], []]);
  });

  it('has no warning with a limit of its own, or with no pull', () => {
    const counts = [
      started({ concurrency: 4 }),
      started({ rate: { limit: 5, interval: 9 } }),
      started({}, range(6)),
    ];
    record(lib.pull([1]).pipe(lib.fanOut(() => NEVER, { concurrency: 1, limiter: new lib.Limiter() })));
    expect([counts, warnings]).toEqual([[4, 5, 6], []]);
  });
});
