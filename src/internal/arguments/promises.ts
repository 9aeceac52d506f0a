// A callback that must be synchronous may be `async` by mistake. Its rejection must not end the process.
import { noop } from 'rxjs';

/** By its tag, which holds across realms. Another thenable might start its work when `then` is called. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && (value as Promise<unknown> | null)?.[Symbol.toStringTag] === 'Promise';
}

/** Gives `result` back. If it is a promise, its rejection goes to `onRejected`, and does not count as unhandled. */
export function handled<Result>(result: Result, onRejected: (error: unknown) => void = noop): Result {
  if (isPromise(result)) result.then(undefined, onRejected);
  return result;
}
