import type { Position } from '../../internal/arguments/positions.js';
import type { JoinItem } from './joinItem.js';
import { Matcher, NEEDS_NEXT, NONE, UNKNOWN, type Lead, type Match } from './matcher.js';

// Math.abs takes no bigint.
function distanceOf(a: JoinItem, b: JoinItem): Position {
  return a.position < b.position ? b.position - a.position : a.position - b.position;
}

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

  advance(position: Position, hasRow: boolean): void {
    for (let item; (item = this.takeUpTo(position));) this.#replace(item);
    if (this.#before && !this.isInReach(this.#before, position, hasRow)) this.#replace(undefined);
  }

  find(row: JoinItem, lead: Lead, isForced: boolean): Match {
    const { party } = this;
    const before = this.#before;
    const after = party.items.peek();
    const otherwise = before ?? NONE;
    const nextRow = lead.items.peekSecond();
    if (!after) return party.done || isForced || this.#isPast(row, nextRow) ? otherwise : UNKNOWN;
    const distance = distanceOf(row, after);
    if (distance > this.tolerance || (before && distance >= distanceOf(before, row))) return otherwise;
    if (!nextRow) return lead.done || isForced ? after : UNKNOWN;
    if (distanceOf(after, nextRow) >= distance) return after;
    // The value is nearer to the next row, so it is left to that, unless the party has a better one for it.
    const following = party.items.peekSecond();
    if (following) return distanceOf(following, nextRow) < distanceOf(after, nextRow) ? after : otherwise;
    const mayComeNearer = party.highest - nextRow.position < distanceOf(after, nextRow);
    return mayComeNearer && !party.done && !isForced ? NEEDS_NEXT : otherwise;
  }

  protected override onTaken(item: JoinItem): void {
    if (item !== this.#before) this.host.shift(this.party);
    this.#replace(undefined);
  }

  #replace(item: JoinItem | undefined): void {
    this.discard(this.#before);
    this.#before = item;
  }

  /** Whether the party has come so far that no value of it still to come could be the match. */
  #isPast(row: JoinItem, nextRow: JoinItem | undefined): boolean {
    const { highest } = this.party;
    if (highest < row.position) return false;
    const ahead = highest - row.position;
    if (ahead >= this.tolerance || (nextRow && highest >= nextRow.position)) return true;
    return !!this.#before && ahead >= distanceOf(this.#before, row);
  }
}
