import assert from 'node:assert';
import { getEventListeners } from 'node:events';
import { concat, NEVER, of } from 'rxjs';
import { awaitBarrier, CyclicBarrier, Phaser, trackIn, Valve, valveStage, WaitGroup } from 'rxjs-barrier';
import { activeTimers, liveHeap } from '../measure.js';
import type { SoakResult } from './result.js';

const CYCLES = 1_000_000;

export function churn(): SoakResult {
  const barrier = new CyclicBarrier(3, { onCancel: 'withdraw' });
  const [phaser, valve, group] = [new Phaser(), new Valve(), new WaitGroup()];
  const { signal } = new AbortController();
  // Each is held up for good, so every subscription is cut off while it waits.
  phaser.register();
  valve.hold();
  group.add();
  const heaps: number[] = [];
  let dropped = 0;
  const onDrop = (): unknown => dropped++;
  const one = concat(of(1), NEVER);
  for (let cycle = 1; cycle <= CYCLES; cycle++) {
    const subscriptions = [
      barrier.arrive({ signal, timeout: 60_000 }).subscribe(),
      barrier.state$.subscribe(),
      one.pipe(awaitBarrier(phaser.register(), { onDrop })).subscribe(),
      one.pipe(valveStage(valve, { onDrop }), trackIn(group)).subscribe(),
      group.whenIdle().subscribe(),
      group.pending$.subscribe(),
    ];
    for (const subscription of subscriptions) subscription.unsubscribe();
    if (cycle % (CYCLES / 10) === 0) heaps.push(liveHeap());
  }
  assert.deepEqual([dropped, barrier.waiting, phaser.parties, group.pending], [CYCLES * 2, 0, 1, 1]);
  assert.deepEqual([activeTimers(), getEventListeners(signal, 'abort').length], [0, 0]);
  const account = `${dropped} dropped; no waiter, timer or listener left`;
  return { name: '1M subscribe and unsubscribe cycles: barrier, phaser, valve, group', heaps, account };
}
