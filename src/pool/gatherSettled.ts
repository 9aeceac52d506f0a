import type { Observable, ObservableInput } from 'rxjs';
import type { Job } from '../internal/inputs/job.js';
import type { ValueOf } from '../internal/inputs/kinds.js';
import { checkGatherCall, type GatherSettledOptions } from './gatherOptions.js';
import { gatherResults } from './gatherResults.js';

/**
 * Runs a job for each item of a list, a few at a time, and emits one array that says how each job ended. It
 * is `Promise.allSettled` with a limit: a job that fails does not stop the others.
 *
 * ![The odd digit fails, and the others go on. The array says how each job ended.](../../docs/diagrams/gatherSettled.svg)
 *
 * @example
 * ```ts
 * import { firstValueFrom } from 'rxjs';
 * import { gatherSettled } from 'rxjs-barrier';
 *
 * const parse = async (text: string) => JSON.parse(text);
 *
 * const outcomes = await firstValueFrom(gatherSettled(['1', 'oops', '3'], parse, { concurrency: 2 }));
 * for (const outcome of outcomes) {
 *   console.log(outcome.status === 'fulfilled' ? outcome.value : outcome.reason.name);
 * }
 * ```
 *
 * ```text
 * 1
 * SyntaxError
 * 3
 * ```
 *
 * @param input - An array, iterable, stream, Observable or promise, but not a string. An empty one gives
 *   `[]`.
 * @param project - The job. It gets the item, its index and a {@link Job}, whose `signal` tells it when to
 *   give up. It returns a promise or an Observable, whose last value is the result.
 * @param options - `concurrency` is required.
 * @returns An Observable that emits the array, in the order of the input, and completes.
 * @throws A `TypeError` or `RangeError` at the call, if an argument is invalid, or an option is one that only
 *   {@link fanOut} or {@link gather} takes.
 * @throws The whole stream fails if the input fails, if `signal` aborts, if more than `capacity` items have
 *   to wait, or if `key`, `priority` or `weight` returns something invalid.
 * @see {@link gather}, to stop at the first failure. Its details apply here too.
 * @see {@link fanOut}, to show progress, or to keep what is done when the user cancels
 * @remarks
 * A job whose `timeout` or `deadline` passes is `'rejected'` with a {@link JobTimeoutError}. So `deadline`
 * gives you the results that were ready in time, where `signal` or unsubscribing would give you none. An
 * invalid result of `project` or `retry.delay` also fails only that job.
 * @category Jobs
 */
export function gatherSettled<
  Input extends ObservableInput<unknown> & object,
  Work extends ObservableInput<unknown>,
>(
  input: Input,
  project: (value: ValueOf<Input>, index: number, job: Job) => Work,
  options: GatherSettledOptions<ValueOf<Input>, ValueOf<Work>>,
): Observable<PromiseSettledResult<ValueOf<Work>>[]> {
  const settings = checkGatherCall('gatherSettled', input, project, options);
  settings.recover = (reason) => [new Rejection(reason)];
  return gatherResults(
    'gatherSettled',
    input as ObservableInput<ValueOf<Input>>,
    settings,
    settled<ValueOf<Work>>,
  );
}

/** Stands in for a job that has failed. No job can give one. */
class Rejection {
  constructor(readonly reason: unknown) {}
}

function settled<R>(value: unknown): PromiseSettledResult<R> {
  return value instanceof Rejection
    ? { status: 'rejected', reason: value.reason }
    : { status: 'fulfilled', value: value as R };
}
