import type { SchedulerLike } from 'rxjs';

export interface BarrierOptions {
  /** Runs once per generation, before its release, which waits for a promise or Observable that it returns. */
  action?: (generation: number) => unknown;
  /** What a waiter that gives up does. Default: `'break'` for a CyclicBarrier, `'withdraw'` for a Phaser. */
  onCancel?: 'break' | 'withdraw';
  /** Where the time for timeouts comes from. Default: `asyncScheduler`. */
  scheduler?: SchedulerLike;
}
