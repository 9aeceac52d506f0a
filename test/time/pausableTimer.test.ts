import { PausableTimer } from '../../src/internal/time/pausableTimer.js';
import { Timer } from '../../src/internal/time/timer.js';
import { useFakeTimers } from '../support/record.js';

useFakeTimers();

it('rounding does not put its time before the wake-up that has rung', () => {
  const clock = { time: 0, ring: () => {} };
  const times: number[] = [];
  const timer = new PausableTimer(undefined, () => times.push(timer.now()));
  timer.follow((ring) => ({
    now: () => clock.time,
    set: (due) => (clock.ring = () => ((clock.time = due), ring())),
  }));
  timer.setRunning(false);
  clock.time = 4;
  timer.setRunning(true);
  // 0.1 + 4 - 4 is less than 0.1.
  timer.set(0.1);
  clock.ring();
  expect(times).toEqual([0.1]);
});

describe('30 ms into a wait of 100, it begins to follow a clock that shows 500', () => {
  function follow(isRunning: boolean) {
    const onDue = jest.fn();
    const timer = new PausableTimer(undefined, onDue);
    let ring = () => {};
    const other = new Timer(undefined, () => ring());
    other.now();
    jest.advanceTimersByTime(470);
    timer.set(timer.timeOf(100));
    jest.advanceTimersByTime(30);
    timer.setRunning(isRunning);
    timer.follow((given) => ((ring = given), other));
    return { timer, onDue };
  }

  function expectRestOfWait({ timer, onDue }: ReturnType<typeof follow>) {
    expect(timer.now()).toBe(30);
    jest.advanceTimersByTime(69);
    expect(onDue).not.toHaveBeenCalled();
    jest.advanceTimersByTime(1);
    expect(onDue).toHaveBeenCalledTimes(1);
  }

  it('and keeps its own time', () => expectRestOfWait(follow(true)));

  it('and stays paused, if it was', () => {
    const followed = follow(false);
    jest.advanceTimersByTime(1000);
    followed.timer.setRunning(true);
    expectRestOfWait(followed);
  });
});
