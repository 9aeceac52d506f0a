import type { Subscriber, Unsubscribable } from 'rxjs';
import { Mailbox } from '../collections/mailbox.js';
import type { Failure } from '../errors.js';
import { isPromiseLike } from '../inputs/kinds.js';
import { abortReason, watchSignal } from '../inputs/signals.js';
import { tellEnd } from '../nesting.js';
import { dispose, rejectSubscriber, reportUnhandled, shielded } from '../teardown.js';
import { ledgerOf, type Ledger, type Probed } from './ledger.js';
import type { DropReason, HoldOptions } from './options.js';

/** What a stage shuts while it is full: a valve, or the link at which pulls wait. */
export interface Backpressure {
  readonly isHeld: boolean;
  /** Shuts or opens, as the stage's state calls for. Runs user code. */
  update(): void;
}

/** Whether the operators that follow a stage have room. */
export interface Downstream {
  /** Once this has said no, the stage's `onFlowChange` tells when to ask again. */
  readonly isOpen: boolean;
}

/** What one operator does for one subscription. It has a `Stage`, which calls these. */
export interface Operator<In> {
  /** Subscribes to the inputs. */
  start(): void;
  /** Does all that the state allows. Never nested; what it throws becomes the stream's error. */
  drainLoop(): void;
  /** Cancels what is under way, and returns the values that will now never be delivered. */
  cancel(failure: Failure | undefined): In[];
  /** What follows it has filled up, or has room again. */
  onFlowChange?(): void;
  /** Runs once the run loop has been left. */
  afterDrain?(): void;
  /** Runs after the subscriber was told, and so after a `retry` or `repeat` has subscribed again. */
  afterEnd?(): void;
  /** What the stream fails with, when it is about to fail with `error`. `isOurs` says that the library made that. */
  finalError?(error: unknown, isOurs: boolean): unknown;
  /** For a probe: what it would take to get on. */
  waitsFor?(): string;
}

/** A stage, for a part that passes it no value. */
export type AnyStage = Omit<Stage<never, never>, 'operator'>;

/**
 * The life of one subscription to an operator: its run loop, its account of values, and its end.
 * It has no subclass, so that V8 sees one shape here however many operators a program uses.
 *
 * Events change the state and call `drain`; `drainLoop` then does whatever the state allows. Any call into user
 * code may feed or close the stage, so the state must be whole before it, and `closed` is read again after it.
 */
export class Stage<In, Out, Options extends HoldOptions<In, unknown> = HoldOptions<In, unknown>>
  implements Probed, Unsubscribable
{
  closed = false;
  /** Whether it has events that its run loop has yet to look at. */
  isBehind = false;
  backpressure: Backpressure | undefined;
  /** Set by a linked pull, if the operator has to wait for what follows it. */
  downstream: Downstream | undefined;
  readonly #drops: Mailbox<[In, DropReason]> | undefined;
  readonly #ledger: Ledger | undefined;
  readonly #signal: AbortSignal | undefined;
  readonly #inputs: Unsubscribable[] = [];
  #endReason: DropReason | undefined;
  #failure: Failure | undefined;
  // An input's error that `delayError` holds back.
  #delayedFailure: Failure | undefined;
  #isDraining = false;

  constructor(
    readonly operator: Operator<In>,
    readonly subscriber: Subscriber<Out>,
    readonly caller: string,
    readonly options: Options,
  ) {
    const { onDrop, probe, signal } = options;
    this.#signal = signal;
    this.#ledger = ledgerOf(probe);
    if (onDrop) this.#drops = this.#mailboxFor(onDrop);
  }

  /** Whether it is open, and outside its run loop. */
  get isAtRest(): boolean {
    return !this.#isDraining && !this.closed && !this.#signal?.aborted;
  }

  run(): void {
    const signal = this.#signal;
    this.#ledger?.live.add(this);
    this.subscriber.add(this);
    if (this.closed) return;
    if (signal) this.own(watchSignal(signal, () => this.heedSignal()));
    // An operator that starts closed reads nothing, and still closes the streams among its inputs.
    const wasAborted = (this.closed = !!signal?.aborted);
    try {
      this.operator.start();
    } catch (error) {
      this.fail(error);
    }
    if (wasAborted) this.closed = false;
    this.heedSignal();
  }

  /** Ends the stage if its signal has aborted. An earlier listener of that signal may get here before ours. */
  heedSignal(): void {
    if (this.#signal?.aborted) this.unsubscribe();
  }

  drain(): void {
    this.heedSignal();
    this.isBehind = true;
    if (this.#isDraining) return;
    this.#isDraining = true;
    try {
      while (this.isBehind && !this.closed) {
        this.isBehind = false;
        this.operator.drainLoop();
        this.backpressure?.update();
      }
    } catch (error) {
      this.fail(error);
    }
    this.#isDraining = false;
    this.operator.afterDrain?.();
  }

  /**
   * Takes a straight path: `step` does by itself what the run loop would do, and with the same protection. The loop
   * follows only if something calls `drain` meanwhile. The stage must be at rest.
   */
  bypassLoop<A, B, C>(step: (a: A, b: B, c: C) => void, a: A, b?: B, c?: C): void {
    this.#isDraining = true;
    try {
      step(a, b as B, c as C);
      this.backpressure?.update();
    } catch (error) {
      this.fail(error);
    }
    this.#isDraining = false;
    if (this.isBehind) this.drain();
  }

  onFlowChange(): void {
    this.operator.onFlowChange?.();
    this.drain();
  }

  /** For a `drainLoop` that looks at the whole state on each turn, which so answers the `drain` calls before it. */
  goesOn(): boolean {
    this.isBehind = false;
    return !this.closed;
  }

  /** Unsubscribes from `input` at the end. */
  own<Input extends Unsubscribable>(input: Input): Input {
    if (this.closed) dispose(input);
    else this.#inputs.push(input);
    return input;
  }

  countTaken(): void {
    if (this.#ledger) this.#ledger.taken++;
  }

  countDelivered(count: number): void {
    if (this.#ledger) this.#ledger.delivered += count;
  }

  /** `delivers` is how many of the values taken in leave with it. */
  emit(value: Out, delivers = 1): void {
    this.countDelivered(delivers);
    this.subscriber.next(value);
  }

  /** Without a reason, drops a value that was on its way in when the stage closed. */
  drop(value: In, reason: DropReason = this.#endReason!): void {
    this.queueDrop(value, reason);
    this.reportDrops();
  }

  /** Drops a value and runs no user code: `onDrop` hears of it at `reportDrops`, or at the end. */
  queueDrop(value: In, reason: DropReason): void {
    if (this.#ledger) this.#ledger.dropped++;
    this.#drops?.push([value, reason]);
  }

  reportDrops(): void {
    this.#drops?.drain();
  }

  unsubscribe(): void {
    this.#end('unsubscribed');
  }

  /** Completes, or fails with the error that `delayError` held back. */
  finish(): void {
    this.#end(this.#delayedFailure ? 'error' : 'leftover', this.#delayedFailure);
  }

  fail(error: unknown): void {
    this.#end('error', this.#failureOf(error, false));
  }

  /** Fails with an input's error: now, or under `delayError` in place of completing. */
  failOrDelay(error: unknown): void {
    if (this.options.delayError) this.#delayedFailure ??= { error };
    else this.fail(error);
  }

  /** Fails with an error of the library's own, which a delayed one outranks. */
  raise(error: unknown, reason: DropReason = 'error'): void {
    this.#end(reason, this.#delayedFailure ?? this.#failureOf(error, true));
  }

  #failureOf(error: unknown, isOurs: boolean): Failure {
    const { operator } = this;
    return { error: operator.finalError ? operator.finalError(error, isOurs) : error };
  }

  /** Once the signal has aborted, every end is that abort. */
  #end(reason: DropReason, failure?: Failure): void {
    if (this.closed) return;
    if (this.#signal?.aborted) {
      reason = 'cancelled';
      failure = { error: abortReason(this.#signal) };
    }
    this.closed = true;
    this.#endReason = reason;
    this.#failure = failure;
    this.#ledger?.live.delete(this);
    for (const input of this.#inputs) dispose(input);
    this.#cleanUp(() => this.operator.cancel(failure).forEach((value) => this.queueDrop(value, reason)));
    this.reportDrops();
    if (this.backpressure) this.#cleanUp(() => this.backpressure!.update());
    tellEnd(() => {
      if (this.#failure) rejectSubscriber(this.subscriber, this.#failure.error);
      else if (!this.subscriber.closed) shielded(() => this.subscriber.complete());
      if (this.operator.afterEnd) this.#cleanUp(() => this.operator.afterEnd!());
    });
  }

  // What a step throws must not keep the subscriber from hearing of the end.
  #cleanUp(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#failAtAnyTime(error);
    }
  }

  // The first error wins, or an onDrop that always throws would also crash the host during the cleanup.
  #failAtAnyTime(error: unknown): void {
    if (!this.closed) return this.fail(error);
    if (this.#failure) return;
    this.#failure = { error };
    if (this.subscriber.closed) reportUnhandled(error);
  }

  #mailboxFor(onDrop: (value: In, reason: DropReason) => unknown): Mailbox<[In, DropReason]> {
    const failed = (error: unknown): void => this.#failAtAnyTime(error);
    return new Mailbox(([value, reason]) => {
      try {
        const result = onDrop(value, reason);
        if (isPromiseLike(result)) result.then(undefined, failed);
      } catch (error) {
        failed(error);
      }
    });
  }
}
