// Jobs that are cancelled one by one, where each starts in the slot of the one before.
import type { Jobs } from '../pool/jobs.js';
import type { PoolJob } from '../pool/poolJob.js';
import { warn } from './warn.js';

// A few can be chance, as when a user's selection includes the next in the queue.
const MOST_WASTED_STARTS = 20;

// For each pool, how many more started jobs may be cancelled before the present run of code ends.
const allowances = new WeakMap<object, number>();

export function checkCancel(jobs: Jobs<unknown>, job: PoolJob<unknown>): void {
  if (!job.run) return;
  if (!allowances.has(jobs)) void Promise.resolve().then(() => allowances.delete(jobs));
  const left = allowances.get(jobs) ?? jobs.admission.slotsInUse + MOST_WASTED_STARTS;
  allowances.set(jobs, left - 1);
  if (left > 0) return;
  warn(
    'fanOut',
    'wasted starts',
    () =>
      'cancelOn is cancelling jobs one by one, and each waiting job starts just before it is cancelled. ' +
      'Return the same Observable or AbortSignal for all the jobs of a group. To cancel the whole pool, use takeUntil or signal.',
  );
}
