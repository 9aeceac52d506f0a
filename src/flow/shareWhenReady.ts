import { Observable, Subscriber, type MonoTypeOperatorFunction } from 'rxjs';
import { aCount, check } from '../internal/arguments/check.js';
import { Mailbox } from '../internal/collections/mailbox.js';
import { dispose, shielded } from '../internal/teardown.js';

/**
 * Shares a source as `share` does, but subscribes to it only when `count` subscribers are there. So none of
 * them misses the first values, even if the source is synchronous.
 *
 * ![The source starts when the second subscriber is there, so neither misses a value.](../../docs/diagrams/shareWhenReady.svg)
 *
 * @example
 * ```ts
 * import { count, max, of } from 'rxjs';
 * import { barrierZip, shareWhenReady } from 'rxjs-barrier';
 *
 * const numbers$ = of(3, 9, 4).pipe(shareWhenReady(2));
 * barrierZip({ count: numbers$.pipe(count()), max: numbers$.pipe(max()) }).subscribe(console.log);
 * ```
 *
 * ```text
 * { count: 3, max: 9 }
 * ```
 *
 * @param count - How many subscribers to wait for.
 * @returns An operator whose subscribers share one subscription to the source.
 * @throws A `TypeError` or `RangeError` at the call, if `count` is not a whole number of at least 1.
 * @see {@link barrierZip}, to combine the branches again
 * @remarks
 * It waits only once. A later subscriber joins the running subscription, or starts a new one at once. So
 * under `retry` or `repeat`, create the shared Observable and its branches inside `defer`. Otherwise the
 * first branch starts again without the second.
 * @category Combining streams
 */
export function shareWhenReady<T>(count: number): MonoTypeOperatorFunction<T> {
  check('shareWhenReady', 'count', count, aCount);
  return (source) => {
    let needed = count;
    let run = new SharedRun<T>();
    return new Observable<T>((subscriber) => {
      if (run.isOver) run = new SharedRun();
      run.join(subscriber);
      if (run.size < needed) return;
      needed = 1;
      run.connect(source);
    });
  };
}

/** One subscription to the source, and its audience. */
class SharedRun<T> {
  isOver = false;
  readonly #audience = new Set<Subscriber<T>>();
  // A copy, made when first needed, so that whoever joins during a value does not get it.
  #listeners: Subscriber<T>[] | undefined;
  #connection: Subscriber<T> | undefined;
  // Everyone hears one notification before anyone hears the next, even if a handler feeds the source.
  readonly #news = new Mailbox<(subscriber: Subscriber<T>) => void>((tell) =>
    (this.#listeners ??= Array.from(this.#audience)).forEach(tell),
  );

  get size(): number {
    return this.#audience.size;
  }

  join(subscriber: Subscriber<T>): void {
    this.#audience.add(subscriber);
    this.#listeners = undefined;
    subscriber.add(() => {
      this.#audience.delete(subscriber);
      this.#listeners = undefined;
      if (this.size > 0) return;
      this.isOver = true;
      dispose(this.#connection);
    });
  }

  connect(source: Observable<T>): void {
    if (this.#connection) return;
    const end = (tell: (subscriber: Subscriber<T>) => void): void => {
      this.isOver = true;
      this.#news.send((subscriber) => shielded(() => tell(subscriber)));
    };
    const connection = (this.#connection = new Subscriber<T>({
      next: (value: T) => this.#news.send((subscriber) => subscriber.next(value)),
      error: (error: unknown) => end((subscriber) => subscriber.error(error)),
      complete: () => end((subscriber) => subscriber.complete()),
    }));
    shielded(() => source.subscribe(connection));
  }
}
