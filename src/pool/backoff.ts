import {
  aDuration,
  aFiniteDuration,
  checkOptions,
  NO_OPTIONS,
  type Rule,
} from '../internal/arguments/check.js';

/** The options of {@link backoff}. */
export interface BackoffOptions {
  /**
   * How many ms to wait before the first retry.
   *
   * @defaultValue 200
   */
  initial?: number;
  /**
   * How many times longer each wait is than the one before: 1 or more.
   *
   * @defaultValue 2
   */
  factor?: number;
  /**
   * The longest wait, in ms.
   *
   * @defaultValue 30,000
   */
  max?: number;
  /**
   * The largest fraction of a wait that is taken off at random, from 0 to 1. It keeps jobs that failed
   * together from all retrying together.
   *
   * @defaultValue 0.5
   */
  jitter?: number;
}

function aNumberFrom(least: number, most: number, allowed: string): Rule {
  return {
    allowed,
    type: 'number',
    accepts: (value) => typeof value === 'number' && value >= least && value <= most,
  };
}

const rules = {
  initial: aFiniteDuration,
  factor: /* @__PURE__ */ aNumberFrom(1, Number.MAX_VALUE, 'a finite number of at least 1'),
  max: aDuration,
  jitter: /* @__PURE__ */ aNumberFrom(0, 1, 'a number from 0 to 1'),
};

/**
 * Makes a function for the `delay` of a {@link Retry} that waits longer after each failure: exponential
 * backoff with jitter.
 *
 * ![Each wait is twice as long as the one before it.](../../docs/diagrams/backoff.svg)
 *
 * @example
 * ```ts
 * import { of } from 'rxjs';
 * import { backoff, fanOut } from 'rxjs-barrier';
 *
 * let attempts = 0;
 * async function connect(host: string): Promise<string> {
 *   if (++attempts < 3) throw new Error('busy');
 *   return `reached ${host} at attempt ${attempts}`;
 * }
 *
 * of('db')
 *   .pipe(fanOut(connect, { concurrency: 1, retry: { count: 5, delay: backoff({ initial: 10 }) } }))
 *   .subscribe(console.log);
 * ```
 *
 * ```text
 * reached db at attempt 3
 * ```
 *
 * @param options - All are optional.
 * @returns A function of the error and the retry's number, which counts from 1. It returns
 *   `min(max, initial × factor^(retry − 1))` ms, less the jitter.
 * @throws A `TypeError` or `RangeError` at the call, if an argument or option is invalid.
 * @see {@link Retry}, for the other retry settings
 * @remarks
 * The `delay` of RxJS's own `retry` must return an Observable, and not a number. To use a backoff there, make
 * `const wait = backoff()`, and write `retry({ count: 3, delay: (error, n) => timer(wait(error, n)) })`.
 * @category Jobs
 */
export function backoff(options: BackoffOptions = NO_OPTIONS): (error: unknown, retry: number) => number {
  const { initial = 200, factor = 2, max = 30_000, jitter = 0.5 } = checkOptions('backoff', options, rules);
  return (_error, retry) => {
    // The power overflows to Infinity in the end, and 0 times that is NaN.
    const grown = initial * factor ** (retry - 1) || initial;
    return Math.min(grown, max, Number.MAX_SAFE_INTEGER) * (1 - jitter * Math.random());
  };
}
