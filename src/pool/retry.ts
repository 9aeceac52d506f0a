import { aFiniteDuration, check } from '../internal/arguments/check.js';
import type { PoolJob } from './poolJob.js';
import type { Retry } from './poolOptions.js';

/** The ms before the job's next attempt. What this throws is the job's last error. */
export function delayOf<T>(caller: string, { delay = 0 }: Retry<T>, job: PoolJob<T>, error: unknown): number {
  if (typeof delay === 'number') return delay;
  const ms = delay(error, job.retries + 1, job.value);
  check(caller, 'the result of retry.delay', ms, aFiniteDuration);
  return ms;
}
