// What virtual time hides: host timers, and a wall clock that disagrees with them.
import {
  asapScheduler,
  concat,
  lastValueFrom,
  map,
  NEVER,
  of,
  queueScheduler,
  range,
  Subject,
  take,
  timer,
  toArray,
  VirtualTimeScheduler,
} from 'rxjs';
import {
  barrierZip,
  delayStage,
  expireAfter,
  generationBuffer,
  limitBy,
  Limiter,
  paceStage,
} from '../../src/index.js';
import { record, upTo, useFakeTimers } from '../support/record.js';

const HOUR = 3_600_000;

describe('on real timers', () => {
  const stamped = (n: number) => ({ n, at: Date.now() });

  it('delayStage keeps order and is never early', async () => {
    const source = timer(0, 1).pipe(take(40), map(stamped));
    const out = await lastValueFrom(
      source.pipe(
        delayStage(({ n }) => 20 - (n % 3) * 5),
        map(({ n, at }) => ({ n, waited: Date.now() - at })),
        toArray(),
      ),
    );
    expect(out.map(({ n }) => n)).toEqual(upTo(40));
    expect(out.filter(({ n, waited }) => waited < 20 - (n % 3) * 5)).toEqual([]);
  });

  it('expireAfter emits in deadline order', async () => {
    const start = Date.now() + 200;
    const out = await lastValueFrom(
      of(30, 10, 20, 11).pipe(
        expireAfter((ms) => new Date(start + ms)),
        toArray(),
      ),
    );
    expect(out).toEqual([10, 11, 20, 30]);
  });

  it('paceStage takes at least its intervals', async () => {
    const start = Date.now();
    const out = await lastValueFrom(range(0, 12).pipe(paceStage(15, { limit: 3 }), map(stamped), toArray()));
    expect(out.map(({ n }) => n)).toEqual(upTo(12));
    expect(out.filter(({ n, at }) => at - start < Math.floor(n / 3) * 15)).toEqual([]);
  });

  it('a rate that has passed stays passed when the wall clock is set back', async () => {
    const limiter = new Limiter({ rate: { limit: 1, interval: 20 } });
    await limiter.run(() => {});
    await lastValueFrom(timer(40));
    const { now } = Date;
    const clock = jest.spyOn(Date, 'now').mockImplementation(() => now() - HOUR);
    const { values } = record(of(1).pipe(limitBy(limiter)));
    clock.mockRestore();
    expect(values).toEqual([1]);
  });

  it.each([
    ['queue', queueScheduler],
    ['asap', asapScheduler],
  ])('the %s scheduler loses nothing', async (_, scheduler) => {
    for (const stage of [delayStage<number>, expireAfter<number>]) {
      for (const ms of [0, 2]) {
        expect(await lastValueFrom(range(0, 5).pipe(stage(ms, { scheduler }), toArray()))).toEqual(upTo(5));
      }
    }
  });
});

describe('with the wall clock', () => {
  useFakeTimers();
  const shiftClock = (ms: number) => jest.setSystemTime(Date.now() + ms);

  it.each([
    ['delayStage', () => of(1).pipe(delayStage(100))],
    ['expireAfter', () => of(1).pipe(expireAfter(100))],
    ['paceStage', () => of(1, 2).pipe(paceStage(100))],
    ['generationBuffer', () => concat(of(1), NEVER).pipe(generationBuffer(2, { timeout: 100 }), take(1))],
    ['barrierZip', () => barrierZip([of(1), NEVER], { timeout: 100 })],
  ])('set back, %s ends on time', (_, make) => {
    const seen = record<unknown>(make());
    jest.advanceTimersByTime(40);
    shiftClock(-HOUR);
    jest.advanceTimersByTime(59);
    expect(seen.end).toBeUndefined();
    jest.advanceTimersByTime(1);
    expect(seen.end).toBeDefined();
  });

  function emissionTimes(script: [ms: number, act: 'send' | number][]) {
    const source = new Subject<void>();
    const start = performance.now();
    const { values } = record(
      source.pipe(
        delayStage(100),
        map(() => performance.now() - start),
      ),
    );
    for (const [ms, act] of script) {
      jest.advanceTimersByTime(ms);
      if (act === 'send') source.next();
      else shiftClock(act);
    }
    jest.runAllTimers();
    return values;
  }

  it.each([0, HOUR])(
    'set back %i ms into the process, values from before and after it each wait their time',
    (uptime) => {
      jest.advanceTimersByTime(uptime);
      expect(
        emissionTimes([
          [0, 'send'],
          [10, 'send'],
          [30, -HOUR],
          [20, 'send'],
        ]),
      ).toEqual([100, 110, 160]);
    },
  );

  it('set back while nothing waits, the next value waits its time', () => {
    expect(
      emissionTimes([
        [0, 'send'],
        [500, -HOUR],
        [0, 'send'],
      ]),
    ).toEqual([100, 600]);
  });

  describe('set back an hour after an idle spell', () => {
    function startsAtOnce(start: () => unknown[]) {
      start();
      jest.advanceTimersByTime(1500);
      shiftClock(-HOUR);
      return start().length > 0;
    }
    const callOf = (limiter: Limiter) => () => record(of(1).pipe(limitBy(limiter))).values;

    it('a window that has passed stays passed', () => {
      expect(startsAtOnce(callOf(new Limiter({ rate: { limit: 1, interval: 1000 } })))).toBe(true);
    });

    it('a window that has not passed keeps what is left of it', () => {
      const call = callOf(new Limiter({ rate: { limit: 1, interval: 2000 } }));
      call();
      jest.advanceTimersByTime(1500);
      shiftClock(-HOUR);
      const values = call();
      jest.advanceTimersByTime(499);
      expect(values).toEqual([]);
      jest.advanceTimersByTime(1);
      expect(values).toEqual([1]);
    });

    it('a pause that is over does not come back', () => {
      const limiter = new Limiter();
      limiter.pauseFor(1000);
      jest.advanceTimersByTime(1500);
      shiftClock(-HOUR);
      expect(callOf(limiter)()).toEqual([1]);
    });

    it('paceStage lets the next value pass', () => {
      const source = new Subject<number>();
      const { values } = record(source.pipe(paceStage(1000)));
      expect(startsAtOnce(() => (source.next(1), values.splice(0)))).toBe(true);
    });
  });

  it('set back by less than the wait, nothing is late', () => {
    expect(
      emissionTimes([
        [0, 'send'],
        [10, 'send'],
        [80, -30],
      ]),
    ).toEqual([100, 110]);
  });

  it('set forward, what is held leaves at the next wake-up', () => {
    expect(
      emissionTimes([
        [0, 'send'],
        [50, 'send'],
        [10, HOUR],
      ]),
    ).toEqual([100, 100]);
  });

  it('a millisecond or two behind the timer, that is waited out once', () => {
    expect(
      emissionTimes([
        [0, 'send'],
        [50, -2],
      ]),
    ).toEqual([102]);
    expect(
      emissionTimes([
        [0, 'send'],
        [50, -3],
      ]),
    ).toEqual([100]);
    expect(
      emissionTimes([
        [0, 'send'],
        [50, -2],
        [51, -1],
      ]),
    ).toEqual([102]);
  });
});

it('delayStage makes even a delay of 0 wait for a new turn, when its handler feeds it', () => {
  const [source, scheduler] = [new Subject<number>(), new VirtualTimeScheduler()];
  const schedule = jest.spyOn(scheduler, 'schedule');
  const seen = record(source.pipe(delayStage(0, { scheduler })), (n) => n < 3 && source.next(n + 1));
  source.next(1);
  scheduler.flush();
  expect([seen.values, schedule.mock.calls.length]).toEqual([[1, 2, 3], 3]);
});

describe('expireAfter', () => {
  it('does not complete inside the handler of its last value', () => {
    const [source, scheduler] = [new Subject<number>(), new VirtualTimeScheduler()];
    let endInHandler: unknown = 'not called';
    const seen = record(source.pipe(expireAfter(1, { scheduler })), () => {
      source.complete();
      endInHandler = seen.end;
    });
    source.next(1);
    scheduler.flush();
    expect([endInHandler, seen.end]).toEqual([undefined, 'complete']);
  });

  useFakeTimers();

  it('sets no new timer for a keep-alive', () => {
    const source = new Subject<string>();
    const seen = record(source.pipe(expireAfter(100, { key: (key) => key })));
    source.next('a');
    const timers = jest.spyOn(globalThis, 'setInterval');
    for (let ms = 0; ms < 50; ms++) {
      jest.advanceTimersByTime(1);
      source.next('a');
    }
    expect(timers).not.toHaveBeenCalled();
    timers.mockRestore();
    jest.advanceTimersByTime(99);
    expect(seen.values).toEqual([]);
    jest.advanceTimersByTime(1);
    expect(seen.values).toEqual(['a']);
  });

  it('lets the event loop run between values that its handler feeds it with no delay', () => {
    const source = new Subject<number>();
    const turns: (() => void)[] = [];
    const scheduler = { now: () => 0, schedule: (work: () => void) => (turns.push(work), NEVER.subscribe()) };
    const seen = record(
      source.pipe(expireAfter(0, { scheduler: scheduler as never })),
      (n) => n < 9 && source.next(n + 1),
    );
    source.next(0);
    turns.pop()!();
    expect(seen.values).toEqual([0]);
  });
});
