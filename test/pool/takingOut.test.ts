// `cancelOn` and `deadline`: what the pool's model does not cover.
import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import {
  concat,
  defer,
  EMPTY,
  finalize,
  map,
  NEVER,
  of,
  range,
  Subject,
  takeUntil,
  throwError,
  timer,
  type Observable,
} from 'rxjs';
import { fanOut, gatherSettled, JobTimeoutError, Limiter, pull, type Job } from '../../src/index.js';
import { counter } from '../support/counter.js';
import { dropLog, record, settle, unhandledErrors, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

const after = <T>(ms: number, value: T) => timer(ms).pipe(map(() => value));
const endless = defer(function* () {
  for (;;) yield 'again';
});

describe('cancelOn', () => {
  it('spends no quota on a job that waits at the limiter', () => {
    const limiter = new Limiter({ rate: { limit: 1, interval: 1000 } });
    const cancel = new Subject<void>();
    const cancelOn = (n: number) => (n === 1 ? cancel : undefined);
    const seen = record(range(3).pipe(fanOut((n) => of(n), { concurrency: 3, limiter, cancelOn })));
    cancel.next();
    jest.advanceTimersByTime(1000);
    expect(seen).toMatchObject({ values: [0, 2], end: 'complete' });
  });

  it('lets a retry go as soon as the heavy job that outranks it at the limiter is cancelled', () => {
    const limiter = new Limiter({ rate: { limit: 3, interval: 1000, weighted: true } });
    const cancel = new AbortController();
    const { drops, onDrop } = dropLog();
    const started: string[] = [];
    const job = (name: string) => (started.push(name) === 1 ? throwError(() => 'once') : of(name));
    const seen = record(
      of('light', 'heavy').pipe(
        fanOut(job, {
          concurrency: 2,
          limiter,
          priority: (name) => (name === 'heavy' ? 1 : 0),
          weight: (name) => (name === 'heavy' ? 3 : 1),
          cancelOn: (name) => (name === 'heavy' ? cancel.signal : undefined),
          retry: { count: 1, delay: 1 },
          onDrop,
        }),
      ),
    );
    jest.advanceTimersByTime(10);
    expect(started).toEqual(['light']);
    cancel.abort();
    expect([started, drops]).toEqual([['light', 'light'], [['heavy', 'cancelled']]]);
    expect(seen).toMatchObject({ values: ['light'], end: 'complete' });
  });

  it("aborts the job's signal with the reason of an AbortSignal", () => {
    const controller = new AbortController();
    const jobs: Job[] = [];
    const options = { concurrency: 1, cancelOn: () => controller.signal };
    const seen = record(of(1).pipe(fanOut((_, __, job) => (jobs.push(job), NEVER), options)));
    controller.abort('changed my mind');
    expect([seen.end, jobs[0].signal.reason]).toEqual(['complete', 'changed my mind']);
  });

  it('cancels all that share a signal before another starts, in every pool of a limiter', () => {
    const controller = new AbortController();
    const limiter = new Limiter({ concurrency: 1 });
    const log: string[] = [];
    const pool = fanOut((name: string) => (log.push(`start ${name}`), NEVER), {
      concurrency: 1,
      limiter,
      cancelOn: (name) => (name === 'kept' ? undefined : controller.signal),
      onDrop: (name) => log.push(`drop ${name}`),
    });
    record(of('a', 'b').pipe(pool));
    record(of('c', 'kept', 'd').pipe(pool));
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort();
    expect(log.filter((line) => line.startsWith('start'))).toEqual(['start a', 'start kept']);
    expect([log.length, getEventListeners(controller.signal, 'abort')]).toEqual([6, []]);
  });

  describe('with one Observable for many jobs', () => {
    function poolOf(cancelOn: (n: number) => Observable<unknown> | undefined, options = {}) {
      const [started, aborted, input] = [[] as number[], [] as number[], new Subject<number>()];
      const { drops, onDrop } = dropLog();
      const job = (n: number) => (started.push(n), NEVER.pipe(finalize(() => aborted.push(n))));
      record(input.pipe(fanOut(job, { concurrency: 2, cancelOn, onDrop, ...options })));
      const add = (...values: number[]) => values.forEach((n) => input.next(n));
      return { started, aborted, drops, add };
    }

    it.each<[string, () => object]>([
      ['a pool', () => ({})],
      ['an ordered pool', () => ({ ordered: true })],
      ['a limiter', () => ({ concurrency: Infinity, limiter: new Limiter({ concurrency: 2 }) })],
      [
        'the keys of a limiter',
        () => ({
          concurrency: Infinity,
          limiter: new Limiter({ concurrency: 2, perKey: {} }),
          limiterKey: (n: number) => n % 2,
        }),
      ],
    ])('starts none of them, and the next job at once, in %s', (_, options) => {
      const cancel = new Subject<void>();
      const shared = cancel.pipe(map(() => 'now'));
      const { started, drops, add } = poolOf((n) => (n === 100 ? undefined : shared), options());
      add(...upTo(500));
      cancel.next();
      expect([started, drops.length, jest.getTimerCount()]).toEqual([[0, 1, 100], 499, 0]);
    });

    it('ends them at once if no job waits', () => {
      const cancel = new Subject<void>();
      const shared = cancel.asObservable();
      const { drops, add } = poolOf(() => shared);
      cancel.subscribe(() => drops.length === 0 && add(1));
      add(0);
      cancel.next();
      expect([drops, jest.getTimerCount()]).toEqual([[[0, 'cancelled']], 0]);
    });

    it('keeps the jobs that the same event adds', () => {
      const reload = new Subject<void>();
      const { started, aborted, drops, add } = poolOf(() => reload);
      reload.subscribe(() => add(10, 11, 12));
      add(0, 1, 2, 3);
      reload.next();
      expect(aborted).toEqual([0, 1]);
      jest.advanceTimersByTime(0);
      expect([started, drops.length]).toEqual([[0, 1, 10, 11], 4]);
    });

    it('gives each its own time, if the Observable is cold', () => {
      const cold = timer(10);
      const { started, add } = poolOf(() => cold);
      add(0, 1);
      jest.advanceTimersByTime(5);
      add(2, 3, 4);
      jest.advanceTimersByTime(6);
      expect(started).toEqual([0, 1, 2, 3]);
    });
  });

  it("frees a slot at once when a job's own Observable fires, or a signal that an ended job shared", () => {
    const [own, controller, finish] = [new Subject<void>(), new AbortController(), new Subject<never>()];
    const notifiers = [own, controller.signal, controller.signal];
    const started: number[] = [];
    const job = (n: number) => (started.push(n), n === 2 ? finish : NEVER);
    record(range(9).pipe(fanOut(job, { concurrency: 3, cancelOn: (n) => notifiers[n] })));
    finish.complete();
    own.next();
    expect(started).toEqual(upTo(5));
    controller.abort();
    expect(started).toEqual(upTo(6));
  });

  it('starts no job whose signal has aborted, in the room that an earlier listener makes', () => {
    const controller = new AbortController();
    const limiter = new Limiter({ rate: { limit: 5, interval: 1000 } });
    controller.signal.addEventListener('abort', limiter.pause());
    const { drops, onDrop } = dropLog();
    const seen = record(
      range(3).pipe(
        fanOut((n) => of(n), { concurrency: 1, limiter, cancelOn: () => controller.signal, onDrop }),
      ),
    );
    controller.abort();
    expect([seen.values, drops.length, record(limiter.peek()).values[0].remaining]).toEqual([[], 3, [5]]);
  });

  it("frees a key's turn at the limiter, from the backlog and between attempts", () => {
    const limiter = new Limiter({ perKey: { rate: { limit: 1, interval: 1000 } } });
    const cancel = new Subject<void>();
    const work = (name: string) => (name === 'a0' ? throwError(() => 'refused') : of(name));
    const seen = record(
      of('a0', 'a1', 'b0', 'b1', 'a2').pipe(
        fanOut(work, {
          concurrency: Infinity,
          limiter,
          limiterKey: (name) => name[0],
          retry: { count: 1 },
          cancelOn: (name) => (name === 'a2' ? undefined : cancel),
        }),
      ),
    );
    jest.advanceTimersByTime(500);
    cancel.next();
    expect(limiter.waiting).toBe(1);
    jest.advanceTimersByTime(500);
    expect([seen.values, seen.end, limiter.waiting, limiter.running]).toEqual([
      ['b0', 'a2'],
      'complete',
      0,
      0,
    ]);
  });

  it('does not start a job that was given a slot, and cancelled, while another was starting', () => {
    const [input, cancel, started] = [new Subject<number>(), new Subject<void>(), [] as number[]];
    const job = (n: number) => {
      started.push(n);
      input.next(n + 1);
      cancel.next();
      return NEVER;
    };
    const { drops, onDrop } = dropLog();
    const cancelOn = (n: number) => (n === 1 ? cancel : undefined);
    const seen = record(input.pipe(fanOut(job, { concurrency: 5, cancelOn, onDrop })));
    expect(unhandledErrors(() => input.next(0))).toEqual([]);
    expect([started, drops, seen.end]).toEqual([[0], [[1, 'cancelled']], undefined]);
  });

  it('delivers a job whose own teardown fires its notifier', () => {
    const [work, cancel] = [new Subject<string>(), new Subject<void>()];
    const { drops, onDrop } = dropLog();
    const job = () => work.pipe(finalize(() => cancel.next()));
    const seen = record(of(1).pipe(fanOut(job, { concurrency: 1, cancelOn: () => cancel, onDrop })));
    work.complete();
    expect([seen.end, drops]).toEqual(['complete', []]);
  });

  it.each([undefined, new AbortController().signal])(
    'drops a value whose priority callback stops the pool, and lets its notifier go: %s',
    (signal) => {
      const [stop, { drops, onDrop }] = [new Subject<void>(), dropLog()];
      const priority = (n: number) => (n === 1 && stop.next(), 0);
      const cancelOn = signal && ((n: number) => (n === 1 ? signal : undefined));
      const job = jest.fn(() => NEVER);
      const options = { concurrency: 2, priority, stop, onStop: 'drop' as const, onDrop, cancelOn };
      const seen = record(range(2).pipe(fanOut(job, options)));
      expect([job.mock.calls.length, drops, seen.end]).toEqual([1, [[1, 'cancelled']], undefined]);
      if (signal) expect(getEventListeners(signal, 'abort')).toEqual([]);
    },
  );

  it('stops a synchronous job that never ends', () => {
    const cancel = new Subject<void>();
    const seen = record(of(1).pipe(fanOut(() => endless, { concurrency: 1, cancelOn: () => cancel })), () =>
      cancel.next(),
    );
    expect(seen).toMatchObject({ values: ['again'], end: 'complete' });
  });

  it('needs no stack when each cancelled job cancels the next', () => {
    const cancels = upTo(20_000).map(() => new Subject<void>());
    const work = (n: number, _: number, { signal }: Job) => {
      signal.addEventListener('abort', () => cancels[n + 1]?.next());
      return NEVER;
    };
    const seen = record(
      range(20_000).pipe(fanOut(work, { concurrency: Infinity, cancelOn: (n) => cancels[n] })),
    );
    cancels[0].next();
    expect(seen.end).toBe('complete');
  });

  it('closes a stream that serves as the notifier when the job ends', async () => {
    const stream = new Readable({ read() {} });
    const source = new Subject<number>();
    record(source.pipe(fanOut((n) => of(n), { concurrency: 1, cancelOn: () => stream })));
    source.next(1);
    await settle();
    expect(stream.destroyed).toBe(true);
  });

  it.each<[string, unknown, unknown]>([
    ['an error', throwError(() => 'failed'), 'failed'],
    [
      'no notifier',
      'id',
      new TypeError(
        'fanOut: the result of cancelOn must be an AbortSignal, Observable, promise, iterable or stream; got "id"',
      ),
    ],
  ])('fails the stream if it gives %s', (_, notifier, error) => {
    const { drops, onDrop } = dropLog();
    const seen = record(
      of(1).pipe(
        fanOut(() => NEVER, { concurrency: 1, cancelOn: () => notifier as Observable<never>, onDrop }),
      ),
    );
    expect([seen.error, drops]).toEqual([error, [[1, 'error']]]);
  });

  it('does nothing if the notifier completes with no value', () => {
    const seen = record(of(1).pipe(fanOut((n) => after(5, n), { concurrency: 1, cancelOn: () => EMPTY })));
    jest.runAllTimers();
    expect(seen.values).toEqual([1]);
  });
});

describe('deadline', () => {
  it("covers the delays between attempts, and has the last attempt's error as its cause", () => {
    let attempts = 0;
    const work = () => throwError(() => `attempt ${++attempts}`);
    const seen = record(
      of(1).pipe(fanOut(work, { concurrency: 1, deadline: 200, retry: { count: 9, delay: 100 } })),
    );
    jest.advanceTimersByTime(199);
    expect(seen.end).toBeUndefined();
    jest.advanceTimersByTime(1);
    expect(seen.error).toBeInstanceOf(JobTimeoutError);
    expect(seen.error).toMatchObject({
      index: 0,
      cause: 'attempt 2',
      message: expect.stringMatching(/^fanOut: job 0 .*deadline/),
    });
    expect([attempts, jest.getTimerCount()]).toEqual([2, 0]);
  });

  it('says whether the job had started', () => {
    const recover = (error: unknown) => of((error as Error).message);
    const seen = record(range(2).pipe(fanOut(() => NEVER, { concurrency: 1, deadline: 5, recover })));
    jest.advanceTimersByTime(5);
    expect(seen.values).toEqual([
      'fanOut: job 0 ran past its deadline',
      'fanOut: job 1 waited past its deadline',
    ]);
  });

  it('may be a date, and one that has passed starts nothing', () => {
    const work = jest.fn((n: number) => after(50, n));
    const deadline = (ms: number) => new Date(Date.now() + ms);
    const seen = record(
      of(-5, 20, 80).pipe(fanOut(work, { concurrency: 3, deadline, recover: (_, ms) => of(`late ${ms}`) })),
    );
    jest.runAllTimers();
    expect([seen.values, work.mock.calls.length]).toEqual([['late -5', 'late 20', 80], 2]);
  });

  it('spends no quota if the turn comes at the deadline, or while its timer is late', () => {
    const limiter = new Limiter();
    const resume = limiter.pause();
    const admitted = jest.fn();
    limiter.state$.subscribe(({ running }) => running > 0 && admitted());
    const seen = record(of(1).pipe(fanOut(() => NEVER, { concurrency: 1, limiter, deadline: 100 })));
    jest.setSystemTime(Date.now() + 100);
    resume();
    expect([seen.end, admitted.mock.calls, limiter.waiting]).toEqual(['error', [], 0]);
  });

  it.each([
    ['completes', of(-1)],
    [
      'fails after its first value',
      concat(
        of(-1),
        throwError(() => new Error('no more')),
      ),
    ],
  ])('holds a pull while expired values wait for their turn, with a recovery that %s', (_, recovery) => {
    const input = counter();
    const options = {
      concurrency: 1,
      ordered: true,
      capacity: 5,
      deadline: (n: number) => (n ? 10 : Infinity),
      recover: () => recovery,
      jobErrors: 'collect' as const,
    };
    record(pull(input.iterable()).pipe(fanOut(() => NEVER, options)));
    jest.advanceTimersByTime(1000);
    expect(input.read).toBe(6);
  });

  it('does not call recover if aborting the late job ends the subscription', () => {
    const leave = new Subject<void>();
    const recover = jest.fn(() => EMPTY);
    const job = () => NEVER.pipe(finalize(() => leave.next()));
    const seen = record(of(1).pipe(fanOut(job, { concurrency: 1, deadline: 10, recover }), takeUntil(leave)));
    jest.advanceTimersByTime(10);
    expect([seen.end, recover.mock.calls]).toEqual(['complete', []]);
  });

  it('leaves the lookahead to jobs that have a slot', () => {
    const started: number[] = [];
    const job = (n: number) => (started.push(n), n === 1 ? after(10, n) : NEVER);
    const deadline = (n: number) => (n === 2 ? 5 : Infinity);
    const options = { concurrency: 2, ordered: true, lookahead: 1, deadline, recover: () => of(-1) };
    record(range(5).pipe(fanOut(job, options)));
    jest.advanceTimersByTime(10);
    expect(started).toEqual([0, 1, 3]);
  });

  it('is not retried if it passes while retry.when is being asked', () => {
    const work = new Subject<string>();
    const job = jest.fn(() => work);
    const when = () => (jest.advanceTimersByTime(10), true);
    const options = {
      concurrency: 1,
      deadline: 5,
      retry: { count: 3, when },
      recover: () => after(100, 'late'),
    };
    const seen = record(of(1).pipe(fanOut(job, options)));
    work.error('failed');
    jest.runAllTimers();
    expect([job.mock.calls.length, seen.values, seen.end]).toEqual([1, ['late'], 'complete']);
  });

  it('gives way to an error of the source that delayError has kept', () => {
    const source = concat(
      of(1),
      throwError(() => 'broken'),
    );
    const seen = record(source.pipe(fanOut(() => NEVER, { concurrency: 1, deadline: 5, delayError: true })));
    jest.advanceTimersByTime(5);
    expect(seen.error).toBe('broken');
  });

  it('may be a date in gather, whose array arrives at once', () => {
    const deadline = new Date(Date.now() + 15);
    const seen = record(gatherSettled([10, 10], (ms) => after(ms, ms), { concurrency: 1, deadline }));
    jest.advanceTimersByTime(15);
    expect(seen.values[0].map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  });

  it('keeps one timer for any number of jobs', () => {
    record(
      range(1000).pipe(fanOut(() => NEVER, { concurrency: 10, timeout: 5000, deadline: (n) => 2000 - n })),
    );
    expect(jest.getTimerCount()).toBe(1);
  });

  it('fails the stream if its function gives no time', () => {
    const seen = record(of(1).pipe(fanOut(() => NEVER, { concurrency: 1, deadline: () => NaN })));
    expect(seen.error).toEqual(
      new RangeError('fanOut: the result of deadline must be a number of ms or a valid Date; got NaN'),
    );
  });

  it('works on the real clock', async () => {
    jest.useRealTimers();
    const began = performance.now();
    const seen = record(
      of(1, 2).pipe(
        fanOut(() => NEVER, { concurrency: 1, deadline: 30, recover: () => of(performance.now() - began) }),
      ),
    );
    while (!seen.end) await settle();
    expect(seen.values.map((ms) => ms >= 28)).toEqual([true, true]);
  });
});
