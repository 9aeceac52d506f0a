import { range, Subject } from 'rxjs';
import { fanOut, limitBy, Limiter } from '../../src/index.js';
import { record } from '../support/record.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const call = (limiter: Limiter, weight = 1) => record(range(1).pipe(limitBy(limiter, { weight }))).values;

it.each([
  [false, [0]],
  [true, []],
])('a weight counts only under a weighted rate: %s', (weighted, second) => {
  const limiter = new Limiter({ rate: { limit: 10, interval: 100, weighted } });
  expect([call(limiter, 10), call(limiter, 10)]).toEqual([[0], second]);
});

it.each([
  [Infinity, 10],
  [2, 2],
])('with a concurrency of %d, %i tasks start although the first one pauses', async (concurrency, started) => {
  const limiter = new Limiter({ concurrency });
  const task = jest.fn(() => limiter.pause());
  for (let n = 0; n < 10; n++) void limiter.run(task);
  await jest.runAllTimersAsync();
  expect(task).toHaveBeenCalledTimes(started);
});

it("after a stop with 'drop', retry.delay is not asked, so only a pause in the job itself is made", async () => {
  const [limiter, stop, delay] = [new Limiter(), new Subject<void>(), jest.fn(() => 0)];
  const refused = async () => {
    await stop.next();
    limiter.pauseFor(100);
    throw new Error('429');
  };
  record(
    range(1).pipe(
      fanOut(refused, { concurrency: 1, limiter, stop, onStop: 'drop', retry: { count: 1, delay } }),
    ),
  );
  await jest.advanceTimersByTimeAsync(0);
  expect([delay.mock.calls, call(limiter)]).toEqual([[], []]);
});

it('a limiter whose timer went with the fake timers of an earlier test stops, and a new one works', () => {
  const newLimiter = () => new Limiter({ rate: { limit: 1, interval: 100 } });
  const shared = newLimiter();
  call(shared);
  call(shared);
  jest.useRealTimers();
  jest.useFakeTimers();
  const fresh = newLimiter();
  const later = [call(shared), call(fresh), call(fresh)];
  jest.advanceTimersByTime(10_000);
  expect(later).toEqual([[], [0], [0]]);
});
