import {
  Observable,
  type ObservableInput,
  type OperatorFunction,
  type Subscriber,
  type Unsubscribable,
} from 'rxjs';
import { BoundedStage } from './boundedStage.js';
import { aSignal } from './check.js';
import { dispose, ignore, listen, type Notifier } from './inputs.js';
import type { HoldOptions } from './options.js';
import { watchSignal } from './signals.js';

/** The stage of a pipeable operator: one source, and a valve to hold it back. */
export abstract class SourceStage<
  In,
  Out,
  Options extends HoldOptions<In>,
  Ticket = void,
> extends BoundedStage<In, Out, Options> {
  protected sourceEnded = false;
  #source!: Observable<In>;
  #subscription: Unsubscribable | undefined;
  #holdsValve = false;
  #releaseValve: (() => void) | undefined;

  /** How many values count against `capacity`. */
  protected abstract get held(): number;

  /** Asks the user's callbacks about a value, before any state changes. */
  protected inspect?(value: In): Ticket;

  protected abstract accept(value: In, ticket: Ticket): void;

  /** Does all that the state allows, as `step` does. */
  protected abstract advance(): void;

  runOn(source: Observable<In>): void {
    this.#source = source;
    this.run();
  }

  protected start(): void {
    if (this.closed || this.sourceEnded) return;
    const hasValve = typeof this.options.overflow === 'object';
    const observer = {
      next: (value: In) => {
        if (this.inspect) this.receive(value, this.accept);
        else this.accept(value, undefined as Ticket);
        if (hasValve) this.#followLoad();
      },
      error: (error: unknown) => this.sourceFailed(error),
      complete: () => this.leaveSource(),
    };
    listen(this.#source, observer, (subscription) => this.own((this.#subscription = subscription)));
  }

  /** Inspects a value and passes it to `accept`, unless that failed or closed the stage. */
  protected receive(value: In, accept: (this: this, value: In, ticket: Ticket) => void): void {
    let ticket: Ticket | undefined;
    try {
      ticket = this.inspect?.(value);
    } catch (error) {
      if (!this.closed) {
        this.dropAtEnd(value, 'error');
        return this.fail(error);
      }
    }
    if (this.closed) this.drop(value);
    else accept.call(this, value, ticket as Ticket);
  }

  protected sourceFailed(error: unknown): void {
    if (this.holdsBack(error)) this.leaveSource();
  }

  protected leaveSource(): void {
    this.sourceEnded = true;
    dispose(this.#subscription);
    this.pump();
  }

  /** Follows a side input, whose error is the stream's and whose completion means nothing. */
  protected follow<T>(
    input: ObservableInput<T> | undefined,
    next: (value: T, self: Unsubscribable) => void,
  ): void {
    if (input === undefined || this.closed) return;
    let self: Unsubscribable;
    listen(
      input,
      { next: (value) => next(value, self), error: (error) => this.fail(error), complete: ignore },
      (subscription) => this.own((self = subscription)),
    );
  }

  /** Calls `notice` once, when the notifier fires; at once if it has. */
  protected await(notifier: Notifier | undefined, notice: () => void): void {
    if (aSignal.accepts(notifier)) {
      const signal = notifier as AbortSignal;
      return signal.aborted ? notice() : this.own(watchSignal(signal, notice));
    }
    this.follow(notifier as ObservableInput<unknown> | undefined, (_, self) => {
      dispose(self);
      if (!this.closed) notice();
    });
  }

  protected step(): void {
    this.advance();
    this.#followLoad();
  }

  protected override letGo(): void {
    this.#followLoad();
  }

  #followLoad(): void {
    const { overflow: valve, capacity } = this.options;
    if (typeof valve !== 'object') return;
    const isFull = !this.closed && this.held >= capacity!;
    if (isFull && !this.#holdsValve) {
      this.#holdsValve = true;
      this.#releaseValve = valve.hold();
      // Whoever watches the valve has just run, and may have drained or closed the stage.
      this.#followLoad();
    } else if (!isFull && this.#releaseValve) {
      const release = this.#releaseValve;
      this.#releaseValve = undefined;
      this.#holdsValve = false;
      release();
    }
  }
}

/** An operator that makes a new stage for each subscription. */
export function stageOperator<In, Out>(
  create: (subscriber: Subscriber<Out>) => { runOn(source: Observable<In>): void },
): OperatorFunction<In, Out> {
  return (source) => new Observable<Out>((subscriber) => create(subscriber).runOn(source));
}
