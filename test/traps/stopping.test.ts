// What a stop means for the batch that is being gathered after the pool.
import { concat, NEVER, of, range, Subject } from 'rxjs';
import { fanOut, generationBuffer } from '../../src/index.js';
import { record, useFakeTimers } from '../support/record.js';

useFakeTimers();

it.each([
  ['the first pool stops', { hangs: false, stopsLater: false, delayError: false }, [3], 'complete'],
  ['both pools stop', { hangs: false, stopsLater: true, delayError: false }, [], 'complete'],
  ['the grace runs out', { hangs: true, stopsLater: false, delayError: false }, [], 'error'],
  [
    'the grace runs out before delayError',
    { hangs: true, stopsLater: false, delayError: true },
    [3],
    'error',
  ],
])('%s', (_name, { hangs, stopsLater, delayError }, written, end) => {
  const stop = new Subject<void>();
  const seen = record(
    concat(range(hangs ? 4 : 3), NEVER).pipe(
      fanOut((n) => (n < 3 ? of(n) : NEVER), { concurrency: 1, stop, grace: 10 }),
      generationBuffer(50, { delayError }),
      fanOut(({ values }) => of(values.length), {
        concurrency: 1,
        delayError,
        stop: stopsLater ? stop : NEVER,
      }),
    ),
  );
  stop.next();
  jest.runAllTimers();
  expect([seen.values, seen.end]).toEqual([written, end]);
});
