import type { JoinItem } from './joinItem.js';
import { Matcher, type Lead, type Match } from './matcher.js';

/** The party's last value at or before the row's position, which may serve many rows. */
export class LatestMatcher extends Matcher {
  #latest: JoinItem | undefined;

  get keepsAny(): boolean {
    return !!this.#latest;
  }

  kept(): JoinItem[] {
    return this.#latest ? [this.#latest] : [];
  }

  advance(position: number, hasRow: boolean): void {
    for (let item; (item = this.takeUpTo(position)); this.#latest = item) this.discard(this.#latest);
    if (!this.#latest || this.isInReach(this.#latest, position, hasRow)) return;
    this.discard(this.#latest);
    this.#latest = undefined;
  }

  find({ position }: JoinItem, _lead: Lead, isForced: boolean): Match {
    const { party } = this;
    return party.highest >= position || party.done || isForced ? (this.#latest ?? 'none') : 'unknown';
  }

  onTaken(): void {}
}
