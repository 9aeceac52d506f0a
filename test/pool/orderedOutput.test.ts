import { concat, NEVER, of, range, Subject, throwError } from 'rxjs';
import { fanOut, pull } from '../../src/index.js';
import { dropLog, record, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

it('a job that starts late, for its key, waits for an older one', () => {
  const works = upTo(4).map(() => new Subject<string>());
  const options = { concurrency: 4, ordered: true, key: (n: number) => 'abbc'[n] };
  const seen = record(range(4).pipe(fanOut((n) => works[n], options)));
  works[1].complete();
  works[2].next('third');
  works[0].next('first');
  expect(seen.values).toEqual(['first']);
  works[0].complete();
  expect(seen.values).toEqual(['first', 'third']);
});

it('a failed job whose output still waits is dropped once, and is not among the unfinished', () => {
  const [stop, { drops, onDrop }] = [new Subject<void>(), dropLog()];
  const job = (n: number) =>
    n === 0
      ? NEVER
      : concat(
          of('part'),
          throwError(() => 'failed'),
        );
  const options = { concurrency: 2, ordered: true, jobErrors: 'collect' as const, stop, grace: 5, onDrop };
  const seen = record(range(2).pipe(fanOut(job, options)));
  stop.next();
  jest.advanceTimersByTime(5);
  expect(seen.error).toMatchObject({ name: 'DrainTimeoutError', abandoned: 1 });
  expect(drops).toEqual([
    [1, 'error'],
    [0, 'cancelled'],
  ]);
});

it('an onDrop may cancel a waiting job and stop a pool whose jobs are pulls', () => {
  const [stop, cancels] = [new Subject<void>(), upTo(4).map(() => new Subject<void>())];
  const drops: number[] = [];
  const onDrop = (n: number) => {
    drops.push(n);
    cancels[2].next();
    stop.next();
  };
  const silent = () => pull(new ReadableStream());
  const options = { concurrency: 1, ordered: true, stop, onStop: 'drop' as const, onDrop };
  const sink = fanOut(() => NEVER, { concurrency: 1 });
  const seen = record(range(4).pipe(fanOut(silent, { ...options, cancelOn: (n) => cancels[n] }), sink));
  cancels[1].next();
  expect([seen.error, drops.sort()]).toEqual([undefined, [1, 2, 3]]);
});
