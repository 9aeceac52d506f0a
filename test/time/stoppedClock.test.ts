// A scheduler whose clock stands still or lags, as under a mocked `Date`, while its timers run.
import { asyncScheduler, map, Subject, type SchedulerLike } from 'rxjs';
import { delayStage } from '../../src/index.js';
import { Timer } from '../../src/internal/time/timer.js';
import { record, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

const EPOCH = 1e12;

function stoppedClock() {
  // So that no time is 0 by chance.
  jest.advanceTimersByTime(5000);
  const start = performance.now();
  const clock = { time: 0, elapsed: () => performance.now() - start };
  const scheduler: SchedulerLike = {
    now: () => EPOCH + clock.time,
    schedule: asyncScheduler.schedule.bind(asyncScheduler) as SchedulerLike['schedule'],
  };
  const rings: number[] = [];
  return { clock, scheduler, rings, timer: new Timer(scheduler, () => rings.push(clock.elapsed())) };
}

describe('delayStage(300)', () => {
  function emissionTimes(sends: [after: number, count: number][]) {
    const { clock, scheduler } = stoppedClock();
    const source = new Subject<void>();
    const { values } = record(source.pipe(delayStage(300, { scheduler }), map(clock.elapsed)));
    for (const [after, count] of sends) {
      jest.advanceTimersByTime(after);
      upTo(count).forEach(() => source.next());
    }
    jest.advanceTimersByTime(2000);
    return [...new Set(values)];
  }

  it('lets a lone value go on time', () => {
    expect(emissionTimes([[0, 1]])).toEqual([300]);
  });

  it('cannot tell two values apart, so both wait for the later', () => {
    expect(
      emissionTimes([
        [0, 1],
        [250, 1],
      ]),
    ).toEqual([550]);
  });

  it('waits anew after a burst, in which it has lost track of the last arrival', () => {
    expect(
      emissionTimes([
        [0, 500],
        [250, 1],
      ]),
    ).toEqual([600]);
  });

  it('is exact once it has seen the clock stand still', () => {
    expect(
      emissionTimes([
        [0, 1],
        [400, 1],
        [50, 1],
      ]),
    ).toEqual([300, 700, 750]);
  });
});

it('a burst asks the steady clock only for its first hundred readings', () => {
  const { timer } = stoppedClock();
  timer.set(100);
  const steady = jest.spyOn(performance, 'now');
  upTo(1000).forEach(() => timer.now());
  const asked = steady.mock.calls.length;
  steady.mockRestore();
  expect(asked).toBe(100);
});

it.each([
  [20, 10, 100],
  [20, 18, 100],
  [20, 19, 119],
  [3, 2, 100],
  [3, 3, 102],
])(
  'a clock that is %i ms short of 100 has stopped only if it stood for about that long: %i ms',
  (short, stood, ringsAt) => {
    const { clock, timer, rings } = stoppedClock();
    timer.set(100);
    jest.advanceTimersByTime(100 - stood);
    clock.time = 100 - short;
    timer.now();
    jest.advanceTimersByTime(stood - 1);
    timer.now();
    jest.advanceTimersByTime(1000);
    expect(rings).toEqual([ringsAt]);
  },
);

it('after a clock has lagged, time goes on by it from the wake-up', () => {
  const { clock, timer, rings } = stoppedClock();
  timer.set(100);
  clock.time = 70;
  jest.advanceTimersByTime(100);
  clock.time += 10;
  expect([rings, timer.now()]).toEqual([[100], 110]);
});
