import type { Observable, ObservableInput } from 'rxjs';
import {
  aBoolean,
  aFiniteDuration,
  aFunction,
  aLimit,
  aLimitOrZero,
  anObject,
  boundTo,
  check,
  checkApart,
  checkNeeded,
  oneOf,
  type Rule,
  type Rules,
} from '../internal/arguments/check.js';
import { aDue, checkDue } from '../internal/arguments/due.js';
import type { FanOutJob } from '../internal/inputs/job.js';
import type { Notifier } from '../internal/inputs/kinds.js';
import { inspector } from '../internal/inspector.js';
import { aLimiter, checkKeyed, quotaOf, type LimiterLike } from '../internal/quota.js';
import { checkValvedOptions } from '../internal/subscription/valves.js';
import { poolRules, PoolSettings, type PoolOptions, type Retry } from './poolOptions.js';

/**
 * The options of {@link fanOut}.
 *
 * @typeParam T - The type of the source's values.
 * @typeParam Recovery - What `recover` returns. By default that has no values, like `EMPTY`.
 * @typeParam Result - What a job emits.
 */
export interface FanOutOptions<
  T,
  Recovery extends ObservableInput<unknown> = Observable<never>,
  Result = unknown,
> extends PoolOptions<T> {
  /**
   * How many jobs may run at once: a whole number of at least 1, or `Infinity`. The other values wait in a
   * queue.
   */
  concurrency: number;
  /**
   * Emit the results in the order of the input. The oldest job's output is emitted as it comes, and that of
   * later jobs is buffered until their turn.
   * [One slow job can then stall all the others](../../docs/stuck.md#an-ordered-pool-is-behind-one-job),
   * whatever their keys.
   *
   * ![The results wait for the oldest job, while the other jobs run.](../../docs/diagrams/fanOut-ordered.svg)
   *
   * @defaultValue `false`
   */
  ordered?: boolean;
  /**
   * With `ordered`: how far the pool may run ahead of a slow job. No job starts while
   * `concurrency + lookahead` jobs have started and have not been delivered.
   *
   * @defaultValue The same as `concurrency`.
   */
  lookahead?: number;
  /**
   * Keeps related jobs apart. Jobs with the same key start in order, and only one of them runs at a time,
   * unless you raise `perKey`. Jobs with other keys go past them. Keys compare as in a `Map`.
   *
   * ![The odd digits share a key, so they run one at a time. Another key uses the free slot.](../../docs/diagrams/fanOut-key.svg)
   */
  key?: (value: NoInfer<T>) => unknown;
  /**
   * With `key`: how many jobs with the same key may run at once.
   *
   * ![Two jobs of one key, the odd digits, run at once. The third waits, and another key goes past it.](../../docs/diagrams/fanOut-perKey.svg)
   *
   * @defaultValue 1
   */
  perKey?: number;
  /**
   * Returns a finite number for each value. Of the values that wait, the highest starts first, also within a
   * key. It is also the job's priority at the `limiter`. In `fanOut`, you cannot combine it with `ordered`.
   *
   * ![When a job ends, the waiting value with the highest digit starts.](../../docs/diagrams/fanOut-priority.svg)
   */
  priority?: (value: NoInfer<T>) => number;
  /**
   * A {@link Limiter} or {@link RedisLimiter} that must allow each attempt before it starts. Use it for a
   * rate limit, or for a limit that several pools share. It is also the way to pause a pool, or to change how
   * many jobs run. The pool's own `concurrency` still applies, so set that to `Infinity` if the limiter alone
   * should decide.
   *
   * ![The pool has room, but the limiter lets only one job start in 5 ms.](../../docs/diagrams/fanOut-limiter.svg)
   *
   * A value stays in the pool's queue until the limiter lets it start. So it counts against `capacity`, and
   * its `timeout` has not begun. Pools that share a limiter take turns, one job each, if their jobs have the
   * same priority. A job that is cancelled or times out frees its slot at once, even if
   * [its call goes on](../../docs/quotas.md#calls-that-are-given-up).
   */
  limiter?: LimiterLike;
  /**
   * With `limiter`: how much each attempt counts against a {@link Rate} that has `weighted: true`. A job that
   * weighs more than the rate's `limit` fails with a `RangeError`, and is not retried.
   *
   * ![Each job weighs its digit. The limiter allows a weight of 6 in any 8 ms.](../../docs/diagrams/fanOut-weight.svg)
   *
   * @defaultValue 1
   */
  weight?: (value: NoInfer<T>) => number;
  /**
   * With `limiter`: reads the real weight from a job's result, such as the tokens that it used. That replaces
   * `weight`, unless it is `undefined`. {@link Limiter} has the details.
   */
  actualWeight?: (result: NoInfer<Result>) => number | undefined;
  /**
   * With a `limiter` that has `perKey`: returns the tenant or host that the job belongs to. Do not confuse it
   * with the pool's option `key`, which the limiter knows nothing about.
   *
   * A pool with `limiterKey` must have `concurrency: Infinity`, because the retries of one tenant could
   * otherwise take up the whole pool. In `fanOut`, it cannot be `ordered`. The waiting values of one tenant
   * can still fill the pool's `capacity`, and [so pause a `pull` for all tenants](../../docs/crawl.md).
   */
  limiterKey?: (value: NoInfer<T>) => unknown;
  /**
   * Lets you cancel one job. To cancel them all, use `signal` or `takeUntil`. It is called once, as a value
   * arrives, and returns an `AbortSignal`, another {@link Notifier} or `undefined`. When that fires, or if it
   * has fired already, the job is cancelled and its value goes to `onDrop` as `'cancelled'`. The job may be
   * waiting, running or between attempts. The other jobs go on.
   *
   * ![One job is cancelled while it waits, and another while it runs. The pool goes on.](../../docs/diagrams/fanOut-cancelOn.svg)
   *
   * - A job that is still waiting for the limiter uses none of its quota.
   * - `recover` is not called. Values that the job has spawned still run.
   * - An ordered pool skips the job, and any of its output that was still buffered.
   * - A job that has completed is not touched, and its output is delivered. The pool unsubscribes from the
   *   notifier when the job ends.
   * - To cancel a group of jobs, return the same `AbortSignal` or the same Observable for each. None of them
   *   then starts in the slot of another. **Do not make a new Observable for each job of a group**, as
   *   `() => cancel$.asObservable()` and `() => cancel$.pipe(…)` do. Those fire one by one, so each waiting
   *   job would start before it is cancelled. For jobs in several pools, use an `AbortSignal`.
   * - The next job can start before `onDrop` is called for the cancelled one. It starts in the
   *   [async context](../../docs/options.md#async-context) of the code that cancelled.
   * - A stop also drops values as `'cancelled'`. To tell the two apart in `onDrop`, look at your own signal.
   */
  cancelOn?: (value: NoInfer<T>) => Notifier | undefined;
  /**
   * A time limit for the whole job, including its wait in the queue, its wait for the limiter and its
   * retries. `timeout`, by contrast, limits one attempt. Give a number of ms from the value's arrival, a
   * `Date`, or a function that returns either. A number is never a timestamp.
   *
   * At the deadline the job is cancelled, and fails with a {@link JobTimeoutError}. It is not retried, and is
   * otherwise treated like any other failed job. No attempt starts at or after the deadline.
   *
   * ![Each job has 8 ms from its arrival. The second spends most of them waiting, and runs out of time.](../../docs/diagrams/fanOut-deadline.svg)
   *
   * @defaultValue No limit.
   */
  deadline?: number | Date | ((value: NoInfer<T>) => number | Date);
  /**
   * Tries a job again after it fails or times out, as in `{ count: 3, delay: backoff() }`. Add `when` to
   * retry only some errors. {@link Retry} has the details.
   *
   * ![The first attempt fails, and the second starts after the delay.](../../docs/diagrams/fanOut-retry.svg)
   *
   * @defaultValue No retries.
   */
  retry?: Retry<NoInfer<T>>;
  /**
   * Called when a job's last attempt has failed or timed out. Return `of(value)` to emit a replacement, or
   * `EMPTY` to skip the value. The pool then goes on. Either way you have handled the failure, so `onDrop` is
   * not called.
   *
   * Prefer it to a `catchError` inside the job, which never sees a timeout, and hides the error from `retry`.
   *
   * ![A job times out. What recover returns is emitted in its place, and the pool goes on.](../../docs/diagrams/fanOut-recover.svg)
   *
   * - It may return any `ObservableInput`. Do not return a bare string, which would be emitted letter by
   *   letter.
   * - It keeps the job's slot in the pool, and gets a new `job.signal`. `timeout`, `deadline` and the limiter
   *   do not apply to it.
   * - It is also called for a job that is too heavy for the limiter, and for one that fails while the pool is
   *   stopping or settling.
   * - If it fails, the job has failed with that error.
   */
  recover?(error: unknown, value: NoInfer<T>, index: number, job: FanOutJob<NoInfer<T>>): Recovery;
  /**
   * What `stop` does with the values that are queued or waiting for a retry. `'finish'` runs them. `'drop'`
   * gives them to `onDrop` as `'cancelled'`, and finishes only the attempts that are running.
   *
   * ![With 'drop', a stop lets the running job finish, and drops the values that wait.](../../docs/diagrams/fanOut-onStop.svg)
   *
   * With `'drop'`, no retry starts after the stop. If a running attempt fails and would have been retried,
   * its value is dropped as `'cancelled'`. If it was the job's last attempt, the job fails or recovers as
   * usual.
   *
   * With `'drop'` and `ordered`, every job after the first dropped value is dropped too, so that the output
   * has no gap.
   *
   * @defaultValue `'finish'`
   */
  onStop?: 'finish' | 'drop';
  /**
   * What happens when a job has failed, and neither `retry` nor `recover` has saved it.
   *
   * - `'fail'` cancels the other jobs, and fails the stream at once.
   * - `'settle'` unsubscribes from the source, and starts nothing more. Values that are queued or waiting for
   *   a retry are dropped as `'error'`. The stream fails when the running attempts have ended.
   * - `'collect'` goes on. At the end, the stream fails with an `AggregateError` that lists the errors in
   *   input order. It keeps every error until then, so use `recover` on an endless source.
   *
   * ![With 'settle', the odd digit fails. The waiting value is dropped, the running job finishes, and then the error comes.](../../docs/diagrams/fanOut-settle.svg)
   *
   * Under `'settle'`, the first job's error is the one that you get, even if a later job fails or `grace`
   * runs out. An error of the source still ends everything at once, unless you set `delayError`.
   *
   * Under `'collect'`, a {@link DrainTimeoutError} or {@link CapacityError} that ends the stream early has
   * the `AggregateError` as its `cause`. An error of the source is passed on as it is.
   *
   * @defaultValue `'fail'`
   */
  jobErrors?: 'fail' | 'collect' | 'settle';
}

const aDelay: Rule = {
  allowed: 'a finite number of ms, 0 or more, or a function that returns one',
  type: 'number',
  accepts: (value) => aFunction.accepts(value) || aFiniteDuration.accepts(value),
};

export const fanOutRules = {
  ...poolRules,
  concurrency: aLimit,
  ordered: aBoolean,
  lookahead: aLimitOrZero,
  key: aFunction,
  perKey: aLimit,
  priority: aFunction,
  limiter: aLimiter,
  weight: aFunction,
  actualWeight: aFunction,
  limiterKey: aFunction,
  cancelOn: aFunction,
  deadline: aDue,
  retry: { ...anObject, allowed: '{ count, delay }' },
  recover: aFunction,
  onStop: oneOf('finish', 'drop'),
  jobErrors: oneOf('fail', 'collect', 'settle'),
};

// A key's retries would else take every slot.
const endless: Rule = { allowed: 'Infinity', type: 'number', accepts: (value) => value === Infinity };

/** For `fanOut`, and for a function that takes only some of its options. */
export function checkFanOutOptions<T, Options extends FanOutOptions<T, ObservableInput<unknown>, never>>(
  caller: string,
  options = {} as Options,
  rules: Rules<NoInfer<Options>>,
): PoolSettings<T> {
  const checked = new PoolSettings<T>();
  checkValvedOptions(caller, options, rules, checked as unknown as Options);
  const { concurrency, key, perKey, limiter, weight, actualWeight, limiterKey, deadline, retry } = checked;
  check(caller, 'concurrency', concurrency, aLimit);
  if (perKey) checkNeeded(caller, 'perKey', 'key', key, aFunction);
  if (weight) checkNeeded(caller, 'weight', 'limiter', limiter, aLimiter);
  if (actualWeight) checkNeeded(caller, 'actualWeight', 'limiter', limiter, aLimiter);
  if (limiter) inspector?.checkClaim(caller, quotaOf(limiter)!, checked);
  checkApart(caller, checked, 'priority', 'ordered');
  checkApart(caller, checked, 'limiterKey', 'ordered');
  if (limiterKey) {
    checkKeyed(caller, 'limiterKey', quotaOf(limiter));
    checkNeeded(caller, 'limiterKey', 'concurrency', concurrency, endless);
  }
  if (deadline !== undefined) checked.deadline = checkDue(caller, 'deadline', boundTo(options, deadline));
  if (retry) {
    const { count, delay = 0, when } = retry;
    inspector?.checkNames(caller, retry, { count, delay, when }, 'retry.');
    check(caller, 'retry.count', count, aLimitOrZero);
    check(caller, 'retry.delay', delay, aDelay);
    if (when !== undefined) check(caller, 'retry.when', when, aFunction);
    checked.retry = { count, delay: boundTo(retry, delay), when: boundTo(retry, when) };
  }
  return checked;
}
