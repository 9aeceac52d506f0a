import type { Backpressure } from '../../internal/subscription/inlet.js';
import { Turnstile, type Waiter } from './turnstile.js';

/**
 * The turnstile before one operator. It is shut while that is full, or the link `downstream` is shut. It waits there as one
 * for all its own waiters, so room anywhere on the way wakes one pull, and moves no other.
 */
export class Link extends Turnstile implements Backpressure, Waiter {
  isHeld = false;
  previous: Waiter | undefined;
  next: Waiter | undefined;
  /** Each is called when this link's own operator next fills up. */
  readonly onceFull = new Set<() => void>();
  readonly #obstacle: string;
  readonly #isFull: () => boolean;

  constructor(
    name: string,
    isFull: () => boolean,
    readonly downstream: Link | undefined,
  ) {
    super();
    this.#obstacle = name;
    this.#isFull = isFull;
  }

  get obstacle(): string | undefined {
    return this.isHeld ? this.#obstacle : this.downstream?.obstacle;
  }

  override wait(waiter: Waiter): void {
    super.wait(waiter);
    this.#waitDownstream();
  }

  override leave(waiter: Waiter): void {
    super.leave(waiter);
    if (this.waiters.size === 0) this.downstream?.leave(this);
  }

  update(): void {
    if (this.#isFull() === this.isHeld) return;
    this.isHeld = !this.isHeld;
    if (!this.isHeld) this.onTurn();
    else if (this.onceFull.size > 0) for (const notice of Array.from(this.onceFull)) notice();
  }

  onTurn(): void {
    this.wake();
    this.#waitDownstream();
  }

  // While its own operator is full, `update` is what will wake it.
  #waitDownstream(): void {
    if (!this.isHeld && this.waiters.size > 0 && this.downstream?.obstacle) this.downstream.wait(this);
  }
}
