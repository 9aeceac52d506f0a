import { config, type Observable, type Subscription } from 'rxjs';
import type { DropReason } from '../../src/index.js';

/** Subscribes, and keeps what happens. `react` runs inside the handler of each value. */
export function record<T>(result: Observable<T>, react?: (value: T, subscription: Subscription) => void) {
  const seen = {
    values: [] as T[],
    end: undefined as 'complete' | 'error' | undefined,
    error: undefined as unknown,
    subscription: undefined as unknown as Subscription,
  };
  seen.subscription = result.subscribe({
    next: (value) => {
      seen.values.push(value);
      react?.(value, seen.subscription);
    },
    error: (error) => Object.assign(seen, { end: 'error', error }),
    complete: () => (seen.end = 'complete'),
  });
  return seen;
}

export function dropLog() {
  const drops: [unknown, DropReason][] = [];
  return { drops, onDrop: (value: unknown, reason: DropReason) => void drops.push([value, reason]) };
}

export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

const { setImmediate: realImmediate } = globalThis;

/** Lets every pending promise callback run, under fake timers too. */
export const settle = () => new Promise((resolve) => realImmediate(resolve));

export const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

export function useFakeTimers() {
  beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] }));
  afterEach(() => void jest.useRealTimers());
}

/** The errors that `work` leaves to RxJS's handler for unhandled ones. Needs fake timers. */
export function unhandledErrors(work: () => void) {
  const errors: unknown[] = [];
  config.onUnhandledError = (error) => errors.push(error);
  try {
    work();
    jest.advanceTimersByTime(0);
  } finally {
    config.onUnhandledError = null;
  }
  return errors;
}
