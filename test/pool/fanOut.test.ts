import {
  concat,
  EMPTY,
  EmptyError,
  finalize,
  first,
  from,
  map,
  NEVER,
  Observable,
  of,
  Subject,
  take,
  takeUntil,
  throwError,
  timer,
} from 'rxjs';
import { broadcast, fanOut, JobTimeoutError, supersteps, type Job } from '../../src/index.js';
import { deferred, dropLog, record, settle, useFakeTimers } from '../support/record.js';

useFakeTimers();

const boom = new Error('boom');

describe('a promise job', () => {
  it('is complete before its result is emitted, so take(1) neither drops nor aborts it', async () => {
    const { drops, onDrop } = dropLog();
    const signals: AbortSignal[] = [];
    const work = async (n: number, _: number, { signal }: Job) => (signals.push(signal), n);
    const seen = record(of(1, 2).pipe(fanOut(work, { concurrency: 2, onDrop }), take(1)));
    await settle();
    expect([seen.values, drops, signals.map(({ aborted }) => aborted)]).toEqual([
      [1],
      [[2, 'unsubscribed']],
      [false, true],
    ]);
  });

  it('that resolved out of turn is dropped if its turn never comes', async () => {
    const { drops, onDrop } = dropLog();
    const seen = record(
      of(1, 2).pipe(
        fanOut((n) => (n === 1 ? NEVER : Promise.resolve(n)), { concurrency: 2, ordered: true, onDrop }),
      ),
    );
    await settle();
    seen.subscription.unsubscribe();
    expect([seen.values, drops.map(([n]) => n)]).toEqual([[], [1, 2]]);
  });

  it('that timed out has its result or rejection ignored', async () => {
    const jobs = [deferred<string>(), deferred<string>()];
    const seen = record(
      concat(from(jobs), NEVER).pipe(
        fanOut((job) => job.promise, { concurrency: 2, timeout: 5, jobErrors: 'collect' }),
      ),
    );
    jest.advanceTimersByTime(5);
    jobs[0].resolve('too late');
    jobs[1].reject(boom);
    await settle();
    expect(seen).toMatchObject({ values: [], end: undefined });
  });

  it('may be any thenable', () => {
    const thenable = { then: (resolve: (n: number) => void) => resolve(7) } as PromiseLike<number>;
    expect(record(of(1).pipe(fanOut(() => thenable, { concurrency: 1 })))).toMatchObject({
      values: [7],
      end: 'complete',
    });
  });
});

describe('job.signal', () => {
  it('is made only if read', async () => {
    const made = jest.spyOn(globalThis, 'AbortController');
    record(of(1).pipe(fanOut(() => NEVER, { concurrency: 1 }))).subscription.unsubscribe();
    expect(made).not.toHaveBeenCalled();
    made.mockRestore();
  });

  it('has the cause as its reason, even if first read afterwards', () => {
    const jobs: Job[] = [];
    const seen = record(
      of(1, 2).pipe(fanOut((_n, _index, job) => (jobs.push(job), NEVER), { concurrency: 2, timeout: 5 })),
    );
    const early = jobs[0].signal;
    jest.advanceTimersByTime(5);
    expect(seen.error).toBeInstanceOf(JobTimeoutError);
    expect(seen.error).toMatchObject({
      name: 'JobTimeoutError',
      index: 0,
      message: 'fanOut: job 0 ran longer than 5 ms; raise timeout to allow more',
    });
    expect(jobs[0].signal).toBe(early);
    for (const { signal } of jobs) expect(signal.reason).toBe(seen.error);
  });

  it('has it in broadcast and supersteps too', () => {
    const jobs: Job[] = [];
    const hang = (job: Job) => (jobs.push(job), NEVER);
    const round = record(of(1).pipe(broadcast([(_n, _index, job) => hang(job)], { timeout: 5 })));
    jest.advanceTimersByTime(5);
    record(
      supersteps(0, {
        parties: 2,
        step: (_n, party, _g, job) => (party ? throwError(() => boom) : hang(job)),
        merge: () => 0,
        until: () => true,
      }),
    );
    expect(jobs.map(({ signal }) => signal.reason)).toEqual([round.error, boom]);
    expect(round.error).toMatchObject({ message: expect.stringMatching(/^broadcast: job 0 ran/) });
  });
});

describe('fanOut', () => {
  it("drops a job whose last output comes from the source's teardown, too late to be heard", () => {
    const { drops, onDrop } = dropLog();
    const torn = new Subject<void>();
    const source = concat(of(1), NEVER).pipe(finalize(() => torn.next()));
    const seen = record(source.pipe(fanOut(() => torn.pipe(take(1)), { concurrency: 1, onDrop })));
    seen.subscription.unsubscribe();
    expect([seen.values, drops]).toEqual([[], [[1, 'unsubscribed']]]);
  });

  it('drops what it holds in input order', () => {
    const { drops, onDrop } = dropLog();
    const seen = record(of(0, 1, 2, 3, 4).pipe(fanOut(() => NEVER, { concurrency: 4, onDrop })));
    seen.subscription.unsubscribe();
    expect(drops.map(([value]) => value)).toEqual([0, 1, 2, 3, 4]);
  });

  it('forgets a key whose only waiting value is evicted, whether or not it has run before', () => {
    const source = new Subject<string>();
    const options = {
      concurrency: 1,
      capacity: 2,
      overflow: 'dropOldest',
      key: (name: string) => name[0],
    } as const;
    const seen = record(source.pipe(fanOut((name) => timer(1).pipe(map(() => name)), options)));
    ['a1', 'b1', 'a2'].forEach((name) => source.next(name));
    jest.advanceTimersByTime(1);
    ['c1', 'd1', 'e1'].forEach((name) => source.next(name));
    source.complete();
    jest.runAllTimers();
    expect(seen).toMatchObject({ values: ['a1', 'b1', 'd1', 'e1'], end: 'complete' });
  });

  it("ranks a held source error above a job's timeout", () => {
    const source = concat(
      of(1),
      throwError(() => boom),
    );
    const seen = record(source.pipe(fanOut(() => NEVER, { concurrency: 1, timeout: 5, delayError: true })));
    jest.runAllTimers();
    expect(seen.error).toBe(boom);
  });

  it('says how to hold more', () => {
    const seen = record(of(1, 2, 3, 4).pipe(fanOut(() => NEVER, { concurrency: 1, capacity: 2 })));
    expect(seen.error).toMatchObject({
      message: 'fanOut: more than 2 values would be held; raise capacity or choose another overflow policy',
    });
  });

  it('collects errors in input order', async () => {
    const jobs = [deferred(), deferred(), deferred()];
    const seen = record(
      from(jobs).pipe(fanOut((job) => job.promise, { concurrency: 3, jobErrors: 'collect' })),
    );
    jobs[2].reject('third');
    jobs[0].reject(undefined);
    jobs[1].resolve();
    await settle();
    expect(seen.error).toMatchObject({
      name: 'AggregateError',
      errors: [undefined, 'third'],
      message: 'fanOut: 2 of the jobs failed; see errors',
    });
  });

  it.each([
    ['DrainTimeoutError', of(1, 2), { stop: timer(1), grace: 4 }],
    ['CapacityError', of(1, 2, 3, 4), { capacity: 1 }],
  ])('gives the errors that it had collected as the cause of a %s', (name, source, options) => {
    const project = (n: number) => (n === 1 ? throwError(() => 'failed') : NEVER);
    const seen = record(source.pipe(fanOut(project, { concurrency: 1, jobErrors: 'collect', ...options })));
    jest.advanceTimersByTime(5);
    expect(seen.error).toMatchObject({ name, cause: { name: 'AggregateError', errors: ['failed'] } });
  });

  it('says how much it gave up after the grace', () => {
    const stop = new Subject<void>();
    const seen = record(of(1, 2, 3).pipe(fanOut(() => NEVER, { concurrency: 1, stop, grace: 5 })));
    stop.next();
    jest.advanceTimersByTime(5);
    expect(seen.error).toMatchObject({
      name: 'DrainTimeoutError',
      abandoned: 3,
      message: 'fanOut: 3 still unfinished 5 ms after the stop; raise grace to wait longer',
    });
    expect(seen.error).not.toHaveProperty('cause');
  });

  it.each([
    ['signal', () => AbortSignal.abort()],
    ['Observable', () => of(1, 2)],
  ])('never subscribes to its source if the stop %s has fired', (_, stop) => {
    const subscribe = jest.fn();
    const seen = record(
      new Observable(subscribe).pipe(fanOut(() => NEVER, { concurrency: 1, stop: stop(), grace: 5 })),
    );
    expect([seen.end, subscribe.mock.calls.length, jest.getTimerCount()]).toEqual(['complete', 0, 0]);
  });

  it('has stopped by the time the teardown of its stop runs', () => {
    const [source, stop] = [new Subject<number>(), new Subject<void>()];
    const seen = record(
      source.pipe(fanOut((n) => of(n), { concurrency: 1, stop: stop.pipe(finalize(() => source.next(1))) })),
    );
    stop.next();
    expect(seen).toMatchObject({ values: [], end: 'complete' });
  });

  it('does not drop a completed job whose teardown ends the subscription', () => {
    const [job, torn] = [new Subject<number>(), new Subject<void>()];
    const { drops, onDrop } = dropLog();
    record(
      of(1, 2).pipe(
        fanOut(() => job.pipe(finalize(() => torn.next())), { concurrency: 1, onDrop }),
        takeUntil(torn),
      ),
    );
    job.complete();
    expect(drops).toEqual([[2, 'unsubscribed']]);
  });

  it('keeps arrival order when key feeds and ends the source', () => {
    const source = new Subject<number>();
    const key = (n: number) => {
      if (n === 1) [2, 3].forEach((later) => source.next(later));
      if (n === 1) source.complete();
    };
    const seen = record(source.pipe(fanOut((n, index) => of([n, index]), { concurrency: 1, key })));
    source.next(1);
    expect(seen).toMatchObject({
      values: [
        [1, 0],
        [2, 1],
        [3, 2],
      ],
      end: 'complete',
    });
  });

  it('starts the lowest runnable index first, though a synchronous job has only just freed its key', () => {
    const gates = [new Subject<never>(), new Subject<never>()];
    const started: number[] = [];
    const work = (_key: string, index: number) => (
      started.push(index),
      index === 1 ? concat(of(0), gates[1]) : (gates[index] ?? EMPTY)
    );
    record(
      of('a', 'b', 'c', 'c', 'd').pipe(
        fanOut(work, { concurrency: 2, ordered: true, lookahead: 0, key: (key) => key }),
      ),
    );
    gates[1].complete();
    gates[0].complete();
    expect(started).toEqual([0, 1, 2, 3, 4]);
  });
});

describe('work that is no ObservableInput fails the stream, naming', () => {
  const nothing = (() => undefined) as never as () => Observable<number>;
  it.each([
    ['fanOut: the result of project', of(1).pipe(fanOut(nothing, { concurrency: 1 }))],
    ['broadcast: the result of workers["mail"]', of(1).pipe(broadcast({ mail: nothing }))],
    [
      'supersteps: the result of step',
      supersteps(0, { parties: 1, step: nothing, merge: () => 0, until: () => true }),
    ],
  ])('%s', (what, result) => {
    expect(record<unknown>(result).error).toEqual(
      new TypeError(`${what} must be an Observable, promise, iterable or stream; got undefined`),
    );
  });
});

it("a held source error outranks broadcast's EmptyError, and not a job's own", () => {
  const job = new Subject<never>();
  const source = concat(
    of(1),
    throwError(() => boom),
  );
  const round = record(source.pipe(broadcast([() => job], { delayError: true })));
  const pool = record(source.pipe(fanOut(() => job.pipe(first()), { concurrency: 1, delayError: true })));
  job.complete();
  expect([round.error, pool.error]).toEqual([boom, expect.any(EmptyError)]);
});
