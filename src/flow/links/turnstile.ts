import { LinkedList, type ListNode } from '../../internal/collections/linkedList.js';

/** Whoever can wait at a turnstile: a pull, or an operator on behalf of what feeds it. */
export interface Waiter extends ListNode<Waiter> {
  /** It may go on. If it is stopped again, it joins the line at the back. */
  onTurn(): void;
  /** What it waits for has failed. */
  fail?(error: unknown): void;
}

/** Where pulls wait for room, and take turns. */
export abstract class Turnstile {
  protected readonly waiters = new LinkedList<Waiter>();
  #isWaking = false;

  /** What keeps it shut, as a probe shows it. `undefined` while it is open. */
  abstract get obstacle(): string | undefined;

  /** Joins the line, unless it is there already. Runs no user code. */
  wait(waiter: Waiter): void {
    if (!this.waiters.has(waiter)) this.waiters.push(waiter);
  }

  leave(waiter: Waiter): void {
    this.waiters.remove(waiter);
  }

  /** Gives turns for as long as there is room. */
  protected wake(): void {
    if (this.#isWaking) return;
    this.#isWaking = true;
    for (let waiter; (waiter = this.waiters.first) && !this.obstacle;) {
      this.waiters.remove(waiter);
      waiter.onTurn();
    }
    this.#isWaking = false;
  }
}
