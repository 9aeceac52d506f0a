import type { Observable, ObservableInput } from 'rxjs';
import type { Job } from '../internal/inputs/job.js';
import type { ValueOf } from '../internal/inputs/kinds.js';
import { checkGatherCall, type GatherOptions } from './gatherOptions.js';
import { gatherResults } from './gatherResults.js';

/**
 * Runs a job for each item of a list, a few at a time, and emits one array of the results. It is `forkJoin`
 * with a limit. The results are in the order of the input. If a job fails and is not retried or recovered,
 * the others are cancelled and the stream fails.
 *
 * ![Two jobs run at once, each for as many ms as its digit. The array comes when all are done, in the order of the input.](../../docs/diagrams/gather.svg)
 *
 * @example
 * ```ts
 * import { setTimeout as sleep } from 'node:timers/promises';
 * import { firstValueFrom } from 'rxjs';
 * import { backoff, gather } from 'rxjs-barrier';
 *
 * const load = (ms: number) => sleep(ms, `page ${ms}`);
 *
 * const pages = await firstValueFrom(
 *   gather([30, 10, 20], load, { concurrency: 2, retry: { count: 3, delay: backoff() } }),
 * );
 * console.log(pages);
 * ```
 *
 * ```text
 * [ 'page 30', 'page 10', 'page 20' ]
 * ```
 *
 * @param input - An array, iterable, stream, Observable or promise, but not a string. An empty one gives
 *   `[]`.
 * @param project - The job. It gets the item, its index and a {@link Job}, whose `signal` tells it when to
 *   give up. It returns a promise or an Observable, whose last value is the result.
 * @param options - `concurrency` is required.
 * @returns An Observable that emits the array and completes.
 * @throws A `TypeError` or `RangeError` at the call, if an argument is invalid, or an option is one that only
 *   {@link fanOut} takes.
 * @throws The stream fails with the error of the first job that fails for good. That is a
 *   {@link JobTimeoutError} if its `timeout` or `deadline` passed.
 * @throws A job that completes with no value fails with RxJS's `EmptyError`. It is not retried, and `recover`
 *   must emit a value in its place.
 * @throws The stream fails with a {@link CapacityError} if more than `capacity` items have to wait.
 * @see [Run many jobs, a few at a time](../../docs/pools.md), the guide
 * @see {@link gatherSettled}, to go on when a job fails
 * @see {@link fanOut}, to get each result as it comes, as for a progress bar
 * @remarks
 * - A slow job does not keep later jobs from starting.
 * - A promise cannot be cancelled. If it ignores `job.signal`, its work goes on after a timeout or an abort,
 *   and no longer counts against any `concurrency`.
 * - If `project` returns an array, RxJS reads that as a list of values, and only the last one is kept. To get
 *   the array itself, make `project` `async`.
 * - With an array as the input, every job's `deadline` counts from when you subscribe, so it limits the whole
 *   list. With `pull(array)` as the input, each job's deadline counts from when {@link pull} reads its item.
 * - The first items start as they are read. `priority` orders only those that have to wait.
 * @category Jobs
 */
export function gather<
  Input extends ObservableInput<unknown> & object,
  Work extends ObservableInput<unknown>,
  Recovery extends ObservableInput<unknown> = Observable<never>,
>(
  input: Input,
  project: (value: ValueOf<Input>, index: number, job: Job) => Work,
  options: GatherOptions<ValueOf<Input>, Recovery, ValueOf<Work>>,
): Observable<(ValueOf<Work> | ValueOf<Recovery>)[]> {
  const settings = checkGatherCall('gather', input, project, options, 'recover');
  return gatherResults(
    'gather',
    input as ObservableInput<ValueOf<Input>>,
    settings,
    (value) => value as ValueOf<Work>,
  );
}
