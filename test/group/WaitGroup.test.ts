import { setTimeout as sleep } from 'node:timers/promises';
import { finalize, NEVER, of, Subject, throwError, VirtualTimeScheduler } from 'rxjs';
import { DrainTimeoutError, trackIn, WaitGroup } from '../../src/index.js';
import { record, settle } from '../support/record.js';

const boom = new Error('boom');

describe('waiting', () => {
  it('keeps a failure for the next to wait, if the last has unsubscribed', () => {
    const [group, task] = [new WaitGroup(), new Subject<never>()];
    group.go(() => task);
    record(group.whenIdle()).subscription.unsubscribe();
    task.error(boom);
    expect(record(group.whenIdle()).error).toMatchObject({ errors: [boom] });
  });

  it('reports the failures since the last report, once', async () => {
    const group = new WaitGroup();
    group.go(() => throwError(() => boom));
    group.go(() => Promise.reject(undefined));
    await expect(group.wait()).rejects.toMatchObject({
      name: 'AggregateError',
      errors: [boom, undefined],
      message: 'WaitGroup: 2 of the tasks failed; see errors',
    });
    await expect(group.wait()).resolves.toBeUndefined();
    expect(group.signal.aborted).toBe(false);
  });

  it('with cancelOnError reports the cause, and not the tasks that honoured the signal', async () => {
    const group = new WaitGroup({ cancelOnError: true });
    group.go((signal) => sleep(60_000, undefined, { signal }));
    group.go(
      (signal) => new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))),
    );
    group.go(() => Promise.reject(boom));
    await expect(group.wait()).rejects.toMatchObject({ errors: [boom] });
  });

  it.each([
    ['go', 'task must be an'],
    ['loop', 'step must be a boolean,'],
  ] as const)('names %s when its work is no ObservableInput', async (method, rule) => {
    const group = new WaitGroup();
    group[method]((() => 7) as never);
    const message = `WaitGroup.${method}: the result of ${rule} Observable, promise, iterable or stream; got 7`;
    await expect(group.wait()).rejects.toMatchObject({ errors: [{ message }] });
  });
});

describe('a loop', () => {
  it.each([
    ['a boolean', (goOn: boolean) => goOn],
    ['a promise', async (goOn: boolean) => goOn],
    ['an Observable', (goOn: boolean) => of('ignored', goOn)],
  ])('that gives %s ends on false, and can be stopped from a timer', async (_, give) => {
    const group = new WaitGroup();
    let steps = 0;
    group.loop(() => give(++steps < 3000));
    await group.wait();
    expect(steps).toBe(3000);
    group.loop(() => give(true));
    await sleep(1);
    await group.stop();
    expect(group.pending).toBe(0);
  });

  it.each([
    [0, 1024],
    [1, 10],
    [-5, 2],
  ])('whose steps move the clock by %p ms yields after every %p', (ms, stepsPerTurn) => {
    const turns: (() => void)[] = [];
    let [time, steps] = [0, 0];
    const scheduler = {
      now: () => time,
      schedule: (work: () => void) => (turns.push(work), NEVER.subscribe()),
    };
    new WaitGroup({ scheduler: scheduler as never }).loop(() => ((time += ms), ++steps < 5000));
    expect(steps).toBe(stepsPerTurn);
    turns.pop()!();
    expect(steps).toBe(stepsPerTurn * 2);
  });

  it('does not pause after a slow step that was asynchronous', () => {
    const scheduler = new VirtualTimeScheduler();
    let step = new Subject<void>();
    let steps = 0;
    new WaitGroup({ scheduler }).loop(() => (++steps === 2 ? true : (step = new Subject())));
    scheduler.frame += 1000;
    step.complete();
    expect(steps).toBe(3);
  });
});

describe('stop', () => {
  it('refuses new work of each kind', async () => {
    const group = new WaitGroup();
    await group.stop();
    const refusal = (caller: string) => `${caller}: the group has stopped, and takes no new work`;
    expect(() => group.add()).toThrow(refusal('WaitGroup.add'));
    expect(() => group.go(() => [])).toThrow(refusal('WaitGroup.go'));
    expect(() => group.loop(() => false)).toThrow(refusal('WaitGroup.loop'));
    expect(record(of(1).pipe(trackIn(group))).error).toMatchObject({
      name: 'AbortError',
      message: refusal('trackIn'),
    });
    expect(group.signal.reason).toMatchObject({ name: 'AbortError', message: 'The WaitGroup was stopped' });
  });

  it('cancels what is left after the grace', async () => {
    const scheduler = new VirtualTimeScheduler();
    const group = new WaitGroup({ scheduler });
    const cancelled = jest.fn();
    const stuck = NEVER.pipe(finalize(cancelled));
    group.add();
    group.go(() => stuck);
    group.loop(() => stuck);
    const tracked = record(stuck.pipe(trackIn(group)));
    const stopped = group.stop({ grace: 30 }).catch((error) => error);
    await settle();
    expect(cancelled).not.toHaveBeenCalled();
    scheduler.flush();
    expect(await stopped).toBeInstanceOf(DrainTimeoutError);
    expect(await stopped).toMatchObject({
      abandoned: 4,
      message: 'WaitGroup.stop: 4 still unfinished 30 ms after the stop; raise grace to wait longer',
    });
    expect([tracked.error, cancelled.mock.calls.length, group.pending]).toEqual([await stopped, 3, 0]);
  });
});
