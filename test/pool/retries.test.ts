import { NEVER, of, range, Subject, throwError, timer, concatMap } from 'rxjs';
import { fanOut, Limiter, type Job } from '../../src/index.js';
import { record, useFakeTimers } from '../support/record.js';

useFakeTimers();

const boom = new Error('boom');
const failAfter = (ms: number) => timer(ms).pipe(concatMap(() => throwError(() => boom)));

it('first retries that wait at a limiter start in the order of the input', () => {
  const limiter = new Limiter({ concurrency: 3 });
  const started: number[] = [];
  const job = (n: number) => (started.push(n) > 3 ? NEVER : failAfter(3 - n));
  record(range(3).pipe(fanOut(job, { concurrency: 3, limiter, retry: { count: 1 } })));
  const resume = limiter.pause();
  jest.advanceTimersByTime(10);
  resume();
  expect(started).toEqual([0, 1, 2, 0, 1, 2]);
});

it('does not ask retry.when if the failed attempt has ended the stream as it was aborted', () => {
  const [input, when] = [new Subject<number>(), jest.fn(() => true)];
  const job = (_: number, __: number, { signal }: Job) => {
    signal.addEventListener('abort', () => seen.subscription.unsubscribe());
    return NEVER;
  };
  const seen = record(input.pipe(fanOut(job, { concurrency: 1, timeout: 5, retry: { count: 1, when } })));
  input.next(1);
  jest.advanceTimersByTime(5);
  expect([seen.subscription.closed, when.mock.calls]).toEqual([true, []]);
});

it("refuses an async retry.when, and keeps the job's error as the cause", () => {
  const retry = { count: 1, when: (async () => true) as never };
  const { error } = record(of(1).pipe(fanOut(() => throwError(() => boom), { concurrency: 1, retry })));
  expect(error).toMatchObject({
    message: 'fanOut: the result of retry.when must be true or false; got [object Promise]',
    cause: boom,
  });
});
