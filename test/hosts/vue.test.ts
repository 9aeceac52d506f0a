// Vue's `ref` wraps what it is given in a proxy, unless that has a tag of its own.
import { ref } from '@vue/reactivity';
import { concat, NEVER, of, throwError } from 'rxjs';
import {
  awaitBarrier,
  CyclicBarrier,
  fanOut,
  limitBy,
  Limiter,
  Phaser,
  Probe,
  pull,
  trackIn,
  Valve,
  valveStage,
  WaitGroup,
} from '../../src/index.js';
import { SharedBarrier } from '../../src/threads/index.js';
import { record } from '../support/record.js';

it('every object works from inside a ref', async () => {
  const { value: shared } = ref({
    limiter: new Limiter(),
    valve: new Valve(),
    barrier: new CyclicBarrier(1),
    phaser: new Phaser(),
    party: new Phaser().register(),
    group: new WaitGroup(),
    probe: new Probe('pool'),
    threads: SharedBarrier.create(1),
  });
  const seen = record(
    pull([1, 2], shared.valve).pipe(
      fanOut((n) => of(n), { concurrency: 1, limiter: shared.limiter, probe: shared.probe }),
      awaitBarrier(shared.barrier),
      awaitBarrier(shared.party),
      awaitBarrier(shared.phaser.register()),
      limitBy(shared.limiter),
      trackIn(shared.group),
    ),
  );
  expect([seen.values, seen.end, shared.probe.read().delivered]).toEqual([[1, 2], 'complete', 2]);
  expect(await shared.limiter.run(() => shared.threads.wait())).toEqual({ generation: 0, index: 0 });
});

describe('a cleanup that throws does not swallow the end', () => {
  it('of a pool whose limiter is in a proxy that private fields do not pass', () => {
    const deep = (target: object): object =>
      new Proxy(target, {
        get: (...read) =>
          ((value) => (typeof value === 'object' ? deep(value) : value))(Reflect.get(...read)),
      });
    const limiter = deep(new Limiter()) as Limiter;
    const seen = record(of(1).pipe(fanOut(() => NEVER, { concurrency: 1, limiter })));
    expect(seen.error).toMatchObject({ name: 'TypeError' });
  });

  it('of a stage whose valve cannot be let go, and the first error stands', () => {
    const shut = new Valve();
    shut.hold();
    const overflow = { open: true, open$: NEVER, hold: () => () => JSON.parse('') };
    const failing = concat(
      of(1),
      throwError(() => 'first'),
    );
    expect(record(failing.pipe(valveStage(shut, { capacity: 1, overflow }))).error).toBe('first');
  });
});
