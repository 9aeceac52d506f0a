import { Queue } from '../internal/collections/queue.js';
import type { Backpressure } from '../internal/subscription/inlet.js';

/** The holds on the parties' valves and pulls. Only those that may be let go are looked at, so many cost no more than few. */
export class PartyHolds implements Backpressure {
  readonly all: Backpressure[] = [];
  readonly #relieved = new Queue<Backpressure>();

  get isHeld(): boolean {
    return this.all.some(({ isHeld }) => isHeld);
  }

  /** Its party holds less than it did. */
  relieve(hold: Backpressure): void {
    if (hold.isHeld) this.#relieved.push(hold);
  }

  update(): void {
    while (this.#relieved.size > 0) this.#relieved.shift().update();
  }
}
