import { aFiniteDuration, refusal, type Rule } from '../internal/arguments/check.js';
import type { PoolJob } from './poolJob.js';
import type { Retry } from './poolOptions.js';

/** The ms before the job's next attempt. What this throws is the job's last error. */
export function delayOf<T>(caller: string, { delay = 0 }: Retry<T>, job: PoolJob<T>, error: unknown): number {
  if (typeof delay === 'number') return delay;
  const ms = delay(error, job.retries + 1, job.value);
  return checkAfterFailure(caller, 'the result of retry.delay', ms, aFiniteDuration, error);
}

/** Checks what a callback made of a job's error, which a refusal keeps as its `cause`. */
export function checkAfterFailure<Result>(
  caller: string,
  name: string,
  result: Result,
  rule: Rule,
  cause: unknown,
): Result {
  if (rule.accepts(result)) return result;
  throw Object.assign(refusal(caller, name, result, rule), { cause });
}
