import type { Downstream, Obedient } from '../../internal/subscription/inlet.js';
import type { Link } from './link.js';
import type { Waiter } from './turnstile.js';

/** Makes an operator wait its turn at the link that follows it. */
export class Follower implements Downstream, Waiter {
  previous: Waiter | undefined;
  next: Waiter | undefined;
  readonly #operator: Obedient;
  readonly #link: Link;
  #isWaiting = false;

  constructor(operator: Obedient, link: Link) {
    this.#operator = operator;
    this.#link = link;
    this.#watch(true);
  }

  get isOpen(): boolean {
    if (!this.#isWaiting && this.#link.obstacle) {
      this.#isWaiting = true;
      this.#link.wait(this);
    }
    return !this.#isWaiting;
  }

  onTurn(): void {
    this.#isWaiting = false;
    this.#watch(true);
    this.#operator.onFlowChange();
  }

  unsubscribe(): void {
    // For good, so that a question during the operator's cleanup does not put it in line again.
    this.#isWaiting = true;
    this.#watch(false);
    this.#link.leave(this);
  }

  readonly #onShut = (): void => {
    this.#watch(false);
    this.#operator.onFlowChange();
  };

  #watch(isWatching: boolean): void {
    if (!this.#operator.timer) return;
    for (let link: Link | undefined = this.#link; link; link = link.downstream) {
      link.onceFull[isWatching ? 'add' : 'delete'](this.#onShut);
    }
  }
}
