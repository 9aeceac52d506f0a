// Work that awaits no timer or I/O keeps `takeUntil(timer(…))` from ever firing. Each loop here gives up by itself.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { count, lastValueFrom, of, take, takeUntil, timer, type Observable } from 'rxjs';
import { fanOut, pull, supersteps } from '../../src/index.js';

const STEPS = 5000;

describe.each<[string, (pause: () => Promise<unknown>) => Observable<unknown>]>([
  ['supersteps', (pause) => supersteps(0, { parties: 1, step: pause, merge: () => 0, until: () => false })],
  [
    'spawn',
    (pause) => of(0).pipe(fanOut((n, _index, job) => pause().then(() => job.spawn(n)), { concurrency: 1 })),
  ],
  [
    'a pulled generator',
    (pause) => {
      const endless = async function* () {
        for (;;) yield await pause();
      };
      return pull(endless()).pipe(fanOut(async (value) => value, { concurrency: 1 }));
    },
  ],
])('%s', (_name, loop) => {
  const stepsWith = (pause: () => Promise<unknown>) =>
    lastValueFrom(loop(pause).pipe(takeUntil(timer(1)), take(STEPS), count()));

  it('is not stopped by a timer while it awaits only promises', async () => {
    expect(await stepsWith(async () => {})).toBe(STEPS);
  });

  it('is stopped once it yields to the event loop', async () => {
    expect(await stepsWith(() => nextTurn())).toBeLessThan(STEPS);
  });
});
