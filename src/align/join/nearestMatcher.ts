import type { JoinItem } from './joinItem.js';
import { Matcher, type Lead, type Match } from './matcher.js';

/** The party's nearest value, which serves one row. */
export class NearestMatcher extends Matcher {
  // Its last value at or before the row's position, if that is within tolerance.
  #before: JoinItem | undefined;

  get keepsAny(): boolean {
    return !!this.#before;
  }

  kept(): JoinItem[] {
    return this.#before ? [this.#before] : [];
  }

  advance(position: number, hasRow: boolean): void {
    for (let item; (item = this.takeUpTo(position));) this.#replace(item);
    if (this.#before && !this.isInReach(this.#before, position, hasRow)) this.#replace(undefined);
  }

  find({ position }: JoinItem, lead: Lead, isForced: boolean): Match {
    const { party } = this;
    const before = this.#before;
    const after = party.items.peek();
    const otherwise = before ?? 'none';
    const next = lead.items.peekSecond();
    if (!after) return party.done || isForced || this.#isPast(position, next) ? otherwise : 'unknown';
    const distance = after.position - position;
    if (distance > this.tolerance || (before && distance >= position - before.position)) return otherwise;
    if (!next) return lead.done || isForced ? after : 'unknown';
    return Math.abs(next.position - after.position) < distance ? otherwise : after;
  }

  onTaken(item: JoinItem): void {
    if (item !== this.#before) this.host.shift(this.party);
    this.#replace(undefined);
  }

  #replace(item: JoinItem | undefined): void {
    this.discard(this.#before);
    this.#before = item;
  }

  /** Whether the party has come so far that no value of it still to come could be the match. */
  #isPast(position: number, next: JoinItem | undefined): boolean {
    const { highest } = this.party;
    if (highest < position) return false;
    const ahead = highest - position;
    if (ahead >= this.tolerance || (next && ahead >= (next.position - position) / 2)) return true;
    return !!this.#before && ahead >= position - this.#before.position;
  }
}
