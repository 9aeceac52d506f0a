// What a pool does when two things meet: a free slot and a handler's value, a stop and a failure, two errors.
import { concat, EMPTY, NEVER, Observable, of, queueScheduler, range, Subject, take, throwError } from 'rxjs';
import { broadcast, fanOut, Limiter, Probe, supersteps, type FanOutJob } from '../../src/index.js';
import { dropLog, record, settle, useFakeTimers } from '../support/record.js';

useFakeTimers();

const subjects = (count: number) => Array.from({ length: count }, () => new Subject<string>());
const priority = (n: number) => n;

it('a slot that is free already goes to the value that waited, not to a more urgent one from a handler', async () => {
  const source = new Subject<number>();
  const { values } = record(
    source.pipe(fanOut(async (n) => n, { concurrency: 1, priority })),
    (value) => value === 0 && source.next(9),
  );
  source.next(0);
  source.next(1);
  await settle();
  expect(values).toEqual([0, 1, 9]);
});

it('of the values that a job spawns as it starts, the most urgent gets the free slot', () => {
  const started: number[] = [];
  const work = (n: number, _index: number, { spawn }: FanOutJob<number>) => {
    if (started.push(n) === 1) [1, 2, 3].forEach(spawn);
    return NEVER;
  };
  record(of(0).pipe(fanOut(work, { concurrency: 2, priority })));
  expect(started).toEqual([0, 3]);
});

it('an ordered pool cancels its jobs oldest first, also one that its key made start late', () => {
  const cancelled: number[] = [];
  const first = new Subject<never>();
  const work = (n: number) => (n === 0 ? first : new Observable(() => () => cancelled.push(n)));
  const { subscription } = record(
    range(3).pipe(fanOut(work, { concurrency: 3, ordered: true, key: (n) => n < 2 })),
  );
  first.complete();
  subscription.unsubscribe();
  expect(cancelled).toEqual([1, 2]);
});

it('what a job emitted before its turn goes with it, when it makes the pool settle', () => {
  const jobs = subjects(2);
  const seen = record(
    range(2).pipe(fanOut((n) => jobs[n], { concurrency: 2, ordered: true, jobErrors: 'settle' })),
  );
  jobs[1].next('partial');
  jobs[1].error('failed');
  jobs[0].complete();
  expect([seen.values, seen.error]).toEqual([[], 'failed']);
});

it('a value that is spawned while the pool settles is dropped for that reason', () => {
  const { drops, onDrop } = dropLog();
  let spawn!: (value: number) => void;
  const work = (n: number, _index: number, job: FanOutJob<number>) =>
    n === 0 ? ((spawn = job.spawn), NEVER) : throwError(() => 'failed');
  record(range(2).pipe(fanOut(work, { concurrency: 2, jobErrors: 'settle', onDrop })));
  spawn(7);
  expect(drops.at(-1)).toEqual([7, 'error']);
});

it('a failed job whose output a stop then cuts off is dropped once', () => {
  const [jobs, stop, { drops, onDrop }] = [subjects(3), new Subject<void>(), dropLog()];
  const delay = (error: unknown) => {
    if (error === 'for good') throw error;
    return 10;
  };
  const options = { concurrency: 3, ordered: true, jobErrors: 'collect', onStop: 'drop' } as const;
  record(range(3).pipe(fanOut((n) => jobs[n], { ...options, retry: { count: 1, delay }, stop, onDrop })));
  jobs[2].next('partial');
  jobs[2].error('for good');
  jobs[1].error('for now');
  stop.next();
  jobs[0].complete();
  expect(drops).toEqual([
    [2, 'error'],
    [1, 'cancelled'],
  ]);
});

it("the error of a job that is too heavy outranks the source's delayed one", () => {
  const [first, limiter] = [
    new Subject<never>(),
    new Limiter({ rate: { limit: 5, interval: 1, weighted: true } }),
  ];
  const seen = record(
    concat(
      of(1, 9),
      throwError(() => 'the source'),
    ).pipe(fanOut(() => first, { concurrency: 1, limiter, weight: priority, delayError: true })),
  );
  first.complete();
  expect(seen.error).toBeInstanceOf(RangeError);
});

it('a job whose timeout has passed before it starts is not called', () => {
  const work = jest.fn(() => NEVER);
  const { error } = record(
    of(1).pipe(fanOut(work, { concurrency: 1, timeout: 0, scheduler: queueScheduler })),
  );
  expect([(error as Error).name, work.mock.calls.length]).toEqual(['JobTimeoutError', 0]);
});

it('a probe can be read while a job has its slot and has not started', () => {
  const [source, probe] = [new Subject<number>(), new Probe('pool')];
  const work = (n: number) => (n === 0 && source.next(1), of(probe.read().running));
  const { values } = record(source.pipe(fanOut(work, { concurrency: 2, probe })));
  source.next(0);
  expect(values).toEqual([2, 1]);
});

it.each(['key', 'limiterKey'])('a promise from %s that rejects fails the stream', async (name) => {
  const options = {
    concurrency: Infinity,
    limiter: new Limiter({ perKey: {} }),
    [name]: () => Promise.reject('no key'),
  };
  const seen = record(of(1).pipe(fanOut(() => NEVER, options)));
  await settle();
  expect(seen.error).toBe('no key');
});

it('a worker or step that gives nothing is named', () => {
  const steps = supersteps(0, { parties: 1, step: () => EMPTY, merge: () => 0, until: () => true });
  const errors = [of(1).pipe(broadcast({ mail: () => EMPTY })), steps].map(
    (result) => record<unknown>(result).error,
  );
  expect(errors.map((error) => (error as Error).message)).toEqual([
    'broadcast: workers["mail"] completed with no value; each must give a result',
    'supersteps: step completed with no value; each must give a result',
  ]);
});

it('until is not asked once the subscriber has left, and must not be async', () => {
  const steps = (until: () => unknown) =>
    supersteps(0, { parties: 1, step: () => of(1), merge: () => 0, until: until as () => boolean });
  const until = jest.fn();
  record(steps(until).pipe(take(1)));
  expect(until).not.toHaveBeenCalled();
  expect(String(record(steps(async () => false)).error)).toMatch(
    /^TypeError: supersteps: the result of until must be/,
  );
});

describe('once the subscriber has left, no delay is set and nothing is recovered', () => {
  function failing(delay: (leave: () => void) => number, onLeaving?: (job: Subject<never>) => void) {
    const [job, recover] = [new Subject<never>(), jest.fn(() => EMPTY)];
    const source = new Observable<number>((subscriber) => (subscriber.next(0), () => onLeaving?.(job)));
    const retry = { count: 1, delay: () => delay(() => subscription.unsubscribe()) };
    const { subscription } = record(source.pipe(fanOut(() => job, { concurrency: 1, retry, recover })));
    return { job, recover, subscription };
  }

  it('if it leaves in retry.delay', () => {
    failing((leave) => (leave(), 10)).job.error('failed');
    expect(jest.getTimerCount()).toBe(0);
  });

  it('if it leaves in a retry.delay that gives up', () => {
    const { job, recover } = failing((leave) => {
      leave();
      throw 'for good';
    });
    job.error('failed');
    expect(recover).not.toHaveBeenCalled();
  });

  it("if the source's teardown makes a job fail", () => {
    const delay = jest.fn(() => 10);
    failing(delay, (job) => job.error('failed')).subscription.unsubscribe();
    expect(delay).not.toHaveBeenCalled();
  });
});

it('a job that is retried under a limiterKey counts once as running', () => {
  const probe = new Probe('pool');
  const work = jest.fn((): Observable<never> => NEVER).mockReturnValueOnce(throwError(() => 'failed'));
  const options = { concurrency: Infinity, limiter: new Limiter({ perKey: {} }), limiterKey: String };
  record(of(1).pipe(fanOut(work, { ...options, retry: { count: 1 }, probe })));
  jest.runAllTimers();
  expect([work.mock.calls.length, probe.read().running]).toEqual([2, 1]);
});
