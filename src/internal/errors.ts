/** A party's position in an array, or its name in a record. Public fields spell it out, as it is not exported. */
export type PartyKey = number | string;

/**
 * More values or calls had to wait than `capacity` allows. Raise `capacity`, choose another
 * {@link OverflowPolicy}, or read the source with {@link pull} so that it pauses.
 *
 * @example
 * ```ts
 * import { NEVER, of } from 'rxjs';
 * import { CapacityError, fanOut } from 'rxjs-barrier';
 *
 * of('runs', 'waits', 'is one too many')
 *   .pipe(fanOut(() => NEVER, { concurrency: 1, capacity: 1 }))
 *   .subscribe({ error: (error) => console.log(error instanceof CapacityError, error.capacity) });
 * ```
 *
 * ```text
 * true 1
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class CapacityError extends Error {
  override readonly name = 'CapacityError';

  constructor(
    message: string,
    /** The `capacity` that was exceeded. */
    readonly capacity: number,
    /** In a zip, join or merge: the name or index of the input that ran ahead. */
    readonly party?: number | string,
  ) {
    super(message);
  }
}

/**
 * A barrier, zip or merge waited longer than its `timeout` for the other parties.
 *
 * @example
 * ```ts
 * import { NEVER, of } from 'rxjs';
 * import { barrierZip } from 'rxjs-barrier';
 *
 * barrierZip({ price: of(7), stock: NEVER }, { timeout: 10 }).subscribe({
 *   error: (error) => console.log(error.name, error.missing),
 * });
 * ```
 *
 * ```text
 * BarrierTimeoutError [ 'stock' ]
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class BarrierTimeoutError extends Error {
  override readonly name = 'BarrierTimeoutError';

  constructor(
    message: string,
    /** The round that timed out, counted from 0. In {@link barrierMerge} it is the marker's number. */
    readonly generation: number,
    /** The parties that had not arrived. It is set where parties have names or indexes. */
    readonly missing?: readonly (number | string)[],
  ) {
    super(message);
  }
}

/**
 * A round can never be completed, because one of its parties has ended.
 *
 * @example
 * ```ts
 * import { of } from 'rxjs';
 * import { barrierZip } from 'rxjs-barrier';
 *
 * barrierZip({ item: of('tea', 'rice'), count: of(2) }, { onUneven: 'error' }).subscribe({
 *   error: (error) => console.log(error.name, error.missing),
 * });
 * ```
 *
 * ```text
 * UnevenPartiesError [ 'count' ]
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class UnevenPartiesError extends Error {
  override readonly name = 'UnevenPartiesError';

  constructor(
    message: string,
    /** The round that cannot be completed, counted from 0. */
    readonly generation: number,
    /** The parties that had ended. It is set where parties have names or indexes. */
    readonly missing?: readonly (number | string)[],
  ) {
    super(message);
  }
}

/**
 * The barrier was broken or reset, so this wait cannot succeed. A barrier breaks when a party gives up, when
 * its action fails, or when you call `abort()`.
 *
 * @example
 * ```ts
 * import { CyclicBarrier } from 'rxjs-barrier';
 *
 * const barrier = new CyclicBarrier(2);
 * barrier.wait().catch((error) => console.log(error.name, error.cause));
 * barrier.abort('the disk is full');
 * ```
 *
 * ```text
 * BrokenBarrierError the disk is full
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class BrokenBarrierError extends Error {
  override readonly name = 'BrokenBarrierError';

  constructor(
    message: string,
    /** What broke the barrier, such as another party's timeout or the argument of `abort()`. */
    override readonly cause: unknown,
  ) {
    super(message);
  }
}

/**
 * One attempt of a job ran longer than `timeout`, or the whole job was not done by its `deadline`. After a
 * deadline, `cause` is the error of the job's last failed attempt, if there was one.
 *
 * The message names the job by its `index`, and `recover` gets its value. A job that "waited past its
 * deadline" was never started by the pool. If your code needs to know whether a request went out, as before
 * it sends a POST again, note that in the job.
 *
 * @example
 * ```ts
 * import { NEVER, of } from 'rxjs';
 * import { fanOut } from 'rxjs-barrier';
 *
 * of('hangs')
 *   .pipe(fanOut(() => NEVER, { concurrency: 1, timeout: 10 }))
 *   .subscribe({ error: (error) => console.log(error.name, error.index) });
 * ```
 *
 * ```text
 * JobTimeoutError 0
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class JobTimeoutError extends Error {
  override readonly name = 'JobTimeoutError';

  constructor(
    message: string,
    /** The index of the job's value in the source, counted from 0. */
    readonly index: number,
  ) {
    super(message);
  }
}

/**
 * A pool or a {@link WaitGroup} was told to stop, and its work was still unfinished `grace` ms later.
 *
 * @example
 * ```ts
 * import { NEVER } from 'rxjs';
 * import { WaitGroup } from 'rxjs-barrier';
 *
 * const group = new WaitGroup();
 * group.go(() => NEVER);
 * await group.stop({ grace: 10 }).catch((error) => console.log(error.name, error.abandoned));
 * ```
 *
 * ```text
 * DrainTimeoutError 1
 * ```
 *
 * @see [How errors are reported](../../docs/options.md#errors)
 * @category Errors
 */
export class DrainTimeoutError extends Error {
  override readonly name = 'DrainTimeoutError';

  constructor(
    message: string,
    /** How many values or tasks were given up. */
    readonly abandoned: number,
  ) {
    super(message);
  }
}

/** `finished` is how many of the abandoned had finished, and waited only for their turn. */
export function drainTimeout(
  caller: string,
  abandoned: number,
  grace: number,
  finished = 0,
): DrainTimeoutError {
  const others = finished > 0 ? `, and ${finished} finished but not yet delivered` : '';
  return new DrainTimeoutError(
    `${caller}: ${abandoned - finished} still unfinished ${grace} ms after the stop${others}; raise grace to wait longer`,
    abandoned,
  );
}

/** The error that the platform uses for work that its owner gave up. React Native has no DOMException. */
export function abortError(message: string): Error {
  if (typeof DOMException === 'function') return new DOMException(message, 'AbortError');
  return Object.assign(new Error(message), { name: 'AbortError' });
}

/** Boxed, because anything can be thrown, `undefined` included. */
export interface Failure {
  readonly error: unknown;
}
