import { Observable, type Observer, type Subscriber } from 'rxjs';
import { aFunction, check, checkOptions, NO_OPTIONS, type Rule } from '../internal/arguments/check.js';
import type { DropOptions, ValveLike } from '../internal/arguments/options.js';
import { aValve } from '../internal/arguments/valves.js';
import { isPullable } from '../internal/inputs/kinds.js';
import { follow } from '../internal/inputs/notifiers.js';
import { Reader } from '../internal/inputs/reader.js';
import { guardStream, type Pullable } from '../internal/inputs/streams.js';
import { aProbe } from '../internal/subscription/ledger.js';
import { Stage } from '../internal/subscription/stage.js';

export type PullOptions<T> = DropOptions<T>;

const aPullable: Rule = {
  allowed: 'an iterable, async iterable or stream',
  accepts: isPullable,
  onAccept: guardStream,
};
const rules = { onDrop: aFunction, probe: aProbe };

/**
 * Reads an iterable, async iterable, Node `Readable` or web `ReadableStream` only while `valve` is open.
 * A read still in flight at unsubscription goes to `onDrop`. Use `from` where nothing downstream holds values.
 *
 * @example
 * pull(lines, valve).pipe(delayStage(500, { capacity: 1000, overflow: valve }));
 */
export function pull<T>(
  input: Iterable<T> | AsyncIterable<T>,
  valve: ValveLike,
  options?: PullOptions<T>,
): Observable<T>;
/** The same for a web stream. It stands apart because Node's own would infer `T | undefined` against the DOM's type. */
export function pull<T>(input: Pullable<T>, valve: ValveLike, options?: PullOptions<T>): Observable<T>;
export function pull<T>(
  input: Pullable<T>,
  valve: ValveLike,
  options: PullOptions<T> = NO_OPTIONS,
): Observable<T> {
  check('pull', 'input', input, aPullable);
  check('pull', 'valve', valve, aValve);
  const checked = checkOptions('pull', options, rules);
  return new Observable<T>((subscriber) => new PullStage(subscriber, input, valve, checked).run());
}

class PullStage<T> extends Stage<T, T> implements Observer<T> {
  readonly #input: Pullable<T>;
  readonly #valve: ValveLike;
  #reader!: Reader<T>;

  constructor(subscriber: Subscriber<T>, input: Pullable<T>, valve: ValveLike, options: PullOptions<T>) {
    super(subscriber, 'pull', options);
    this.#input = input;
    this.#valve = valve;
  }

  override waitsFor(): string {
    return this.#valve.open ? 'its input' : 'the valve';
  }

  next(value: T): void {
    this.countTaken();
    if (this.closed) return this.drop(value);
    this.emit(value);
    this.drain();
  }

  error(error: unknown): void {
    this.fail(error);
  }

  complete(): void {
    this.finish();
  }

  protected start(): void {
    this.#reader = this.own(new Reader(this.#input, this));
    follow(this, this.#valve.open$, () => this.drain());
  }

  protected drainLoop(): void {
    while (this.#reader.canRead && this.#valve.open) this.#reader.read();
  }

  protected cancel(): T[] {
    return [];
  }
}
