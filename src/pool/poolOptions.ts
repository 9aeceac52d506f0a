import type { ObservableInput, SchedulerLike } from 'rxjs';
import { aDuration } from '../internal/arguments/check.js';
import type { FanOutJob } from '../internal/inputs/job.js';
import { aNotifier, type Notifier } from '../internal/inputs/kinds.js';
import type { LimiterLike } from '../internal/quota.js';
import type { ProbeLike } from '../internal/subscription/ledger.js';
import type { DropReason, HoldOptions, OverflowPolicy, ValveLike } from '../internal/subscription/options.js';
import { valvedRules } from '../internal/subscription/valves.js';

/** The options that `fanOut` and `broadcast` share. */
export interface PoolOptions<T> extends HoldOptions<T> {
  /**
   * The most values that may wait for their job to start. Running jobs do not count.
   *
   * @defaultValue No limit. After a {@link pull}, 16: the pull then pauses, and nothing overflows.
   */
  capacity?: number;
  /**
   * How many ms one attempt may run. It is then cancelled, and fails with a {@link JobTimeoutError}. The time
   * that a value waits before it starts does not count.
   *
   * ![An attempt that runs past its timeout is cancelled, and fails.](../../docs/diagrams/fanOut-timeout.svg)
   *
   * @defaultValue No limit.
   */
  timeout?: number;
  /**
   * An `AbortSignal` or another {@link Notifier} for a clean shutdown. When it fires, the operator finishes
   * the jobs that are running or queued, and completes.
   * [Give it only to the first pool of a pipeline](../../docs/pools.md#shutting-down).
   *
   * It unsubscribes from its source at once. So it never sees the values that the source sends later, and
   * does not report them to `onDrop`.
   *
   * ![After the stop, no more values are taken. The running and queued jobs finish.](../../docs/diagrams/fanOut-stop.svg)
   */
  stop?: Notifier;
  /**
   * How many ms the jobs have to finish after `stop`. The rest are then cancelled, and the stream fails with
   * a {@link DrainTimeoutError}.
   *
   * ![What is unfinished when the grace runs out is cancelled.](../../docs/diagrams/fanOut-grace.svg)
   *
   * @defaultValue No limit.
   */
  grace?: number;
}

/**
 * The `retry` option of {@link fanOut}, {@link gather} and {@link gatherSettled}. It says how often a job is
 * tried again after it fails or times out, and how long to wait first.
 *
 * While a job waits for its retry, it still counts against the pool's `concurrency`, blocks its `key` and
 * keeps its place in the order. It does not count against a limiter's `concurrency`. So if other jobs should
 * run meanwhile, put the limit on a {@link Limiter}, and give the pool `concurrency: Infinity`.
 *
 * @remarks
 * - Each attempt has its own `timeout` and its own `job.signal`. What a failed attempt has already emitted or
 *   spawned is not taken back.
 * - `when` and `delay` cannot be `async`. If one throws, the job fails with that error. If one returns
 *   something invalid, the job fails with an error whose `cause` is the job's own.
 * - The job is not told which attempt it is on. To display or log a retry, use a `delay` function. It gets
 *   the retry's number, and is called only if a retry will follow.
 * - You can call {@link Limiter.pauseFor} in the job, in your `delay` function or in `recover`. In all three,
 *   the pause begins before another job can start. The job is the safest place, because `delay` is not called
 *   after the last attempt, or after a stop with `onStop: 'drop'`.
 *
 * ### Retries and new jobs at a limiter
 *
 * When a retry and a new job both wait for the limiter, the higher priority goes first. If their priorities
 * are equal, a job's second attempt goes ahead of new jobs. Third and later attempts form a queue of their
 * own, in the order in which their delays ended. That queue takes turns with the new jobs: one new job, then
 * one retry, and so on. So a job that keeps failing does not block the others, and does not have to wait for
 * the whole queue.
 */
export interface Retry<T> {
  /** The most attempts after the first one: a whole number from 0, or `Infinity`. */
  count: number;
  /**
   * How many ms to wait before each retry, or a function that returns that number, such as {@link backoff}.
   * Its argument `retry` is 1 before the first retry. A result below 0 counts as 0. Even with 0, the retry
   * starts asynchronously.
   *
   * @defaultValue 0
   */
  delay?: number | ((error: unknown, retry: number, value: T) => number);
  /**
   * Decides whether to try again. If it returns `false`, the job has failed with that error. It is called
   * before `delay`, and only if an attempt is left. A timeout arrives here as a {@link JobTimeoutError}, so
   * allow that too if timeouts should be retried.
   *
   * ![Both jobs fail, and only the first is tried again.](../../docs/diagrams/fanOut-when.svg)
   *
   * @defaultValue Every error is retried.
   */
  when?: (error: unknown, retry: number, value: T) => boolean;
}

/** All that a pool can be told. A class, so that the settings of all pools have one shape, which V8 reads faster. */
export class PoolSettings<T> implements PoolOptions<T> {
  project!: (value: T, index: number, job: FanOutJob<T>) => ObservableInput<unknown>;
  concurrency!: number;
  ordered?: boolean;
  lookahead?: number;
  key?: (value: T) => unknown;
  perKey?: number;
  priority?: (value: T) => number;
  limiter?: LimiterLike;
  weight?: (value: T) => number;
  actualWeight?: (result: unknown) => number | undefined;
  limiterKey?: (value: T) => unknown;
  cancelOn?: (value: T) => Notifier | undefined;
  /** In whatever form it was given, as a function whose results are checked. */
  deadline?: (value: T) => number | Date;
  retry?: Retry<T>;
  recover?: (error: unknown, value: T, index: number, job: FanOutJob<T>) => ObservableInput<unknown>;
  onStop?: 'finish' | 'drop';
  jobErrors?: 'fail' | 'collect' | 'settle';
  timeout?: number;
  stop?: Notifier;
  grace?: number;
  capacity?: number;
  overflow?: OverflowPolicy | ValveLike;
  delayError?: boolean;
  scheduler?: SchedulerLike;
  onDrop?: (value: T, reason: DropReason) => void;
  probe?: ProbeLike;
  signal?: AbortSignal;
  /** Whether a job's first value is its only one, and so also its end. */
  singleResults?: boolean;
  /** Whether its jobs get a `Job`, which has no `spawn`. */
  cannotSpawn?: boolean;
  overflowCure?: string;
  /** Whether the library's own `project` made this error. */
  isOurs?: (error: unknown) => boolean;
}

export const poolRules = { ...valvedRules, timeout: aDuration, stop: aNotifier, grace: aDuration };
