import { Queue } from '../../internal/collections/queue.js';
import { JoinRule, type JoinItem, type JoinStage } from './joinRule.js';
import type { Party } from '../party.js';
import { PendingRow } from '../pendingRow.js';

/**
 * What a party gives to the current row: its candidate from `'before'` the row's position (or at it), its first item
 * `'after'` it, or `'none'`. It is `'unknown'` while a value still to come could change that.
 */
type Match = 'before' | 'after' | 'none' | 'unknown';

/** A party other than the lead. */
interface Follower {
  readonly party: Party<JoinItem>;
  /** Its last value at or before the row's position, if that is within tolerance. It is outside `capacity`. */
  candidate: JoinItem | undefined;
  /** Whether an earlier row has delivered the candidate. */
  isDelivered: boolean;
  match: Match;
  isStale: boolean;
}

/** A row for each value of the lead, with each other party's match within the tolerance. */
export class LeadJoinRule extends JoinRule {
  readonly #lead: Party<JoinItem>;
  readonly #tolerance: number;
  readonly #takesLatest: boolean;
  // By party, with none for the lead.
  readonly #followers: (Follower | undefined)[];
  // The followers whose match must be worked out again. So an arrival costs the same with 2 parties or 1,000.
  readonly #stale = new Queue<Follower>();
  // How many followers' matches are 'unknown', and how many 'none'.
  #unknown: number;
  #unmatched = 0;
  // The position of the current row, or of the last one while the lead has no value.
  #position = -Infinity;
  #isFollowerExhausted = false;

  constructor(stage: JoinStage) {
    super(stage);
    const { lead, tolerance, match } = stage.options;
    this.#lead = stage.parties.find(({ key }) => key === lead)!;
    // Its next value is needed to decide a row, so a full lead must still get it.
    this.#lead.exempt = 1;
    this.#tolerance = tolerance!;
    this.#takesLatest = match === 'latest';
    this.#followers = stage.parties.map((party) =>
      party === this.#lead
        ? undefined
        : { party, candidate: undefined, isDelivered: false, match: 'unknown', isStale: false },
    );
    this.#unknown = stage.parties.length - 1;
  }

  awaits(party: Party<JoinItem>): boolean {
    const follower = this.#followers[party.index];
    const hasRow = this.#lead.items.size > 0;
    if (follower) return hasRow && follower.match === 'unknown' && party.items.size === 0;
    // A follower that has a value and no match yet needs the lead's next.
    return (
      !hasRow || this.#followers.some((other) => other?.match === 'unknown' && other.party.items.size > 0)
    );
  }

  onPartyEnd(party: Party<JoinItem>): void {
    this.#invalidate(party);
  }

  override cancel(): unknown[] {
    const kept = this.#followers.flatMap((each) =>
      each?.candidate && !each.isDelivered ? [each.candidate.value] : [],
    );
    return kept.concat(super.cancel());
  }

  protected onChange(party: Party<JoinItem>): void {
    if (party === this.#lead) {
      const position = party.items.peek()?.position ?? this.#position;
      // Only the lead's first two values bear on the current row.
      if (position === this.#position && party.items.size > 2) return;
      this.#position = position;
    }
    this.#invalidate(party);
  }

  protected startsRows(party: Party<JoinItem>): boolean {
    return party === this.#lead;
  }

  protected isLate(): boolean {
    return false;
  }

  protected mayDecide(): boolean {
    return this.#stale.size > 0 || this.#unknown === 0;
  }

  protected decide(mayForce: boolean): boolean {
    const { stage, fills } = this;
    const lead = this.#lead;
    if (this.#stale.size > 0) {
      while (this.#stale.size > 0) this.#update(this.#stale.shift());
      stage.reportDrops();
      return true;
    }
    if (lead.isExhausted || (!fills && this.#isFollowerExhausted)) {
      stage.finish();
      return true;
    }
    if (lead.items.size === 0) return false;
    const isForced = mayForce && this.#position <= this.expiredUpTo;
    if (isForced) for (const follower of this.#followers) if (follower) this.#setMatch(follower, true);
    if (!fills && this.#unmatched > 0) stage.drop(this.shift(lead).value, 'leftover');
    else if (this.#unknown === 0 && stage.isOpen) this.#makeRow();
    else return false;
    return true;
  }

  #invalidate(party: Party<JoinItem>): void {
    if (party === this.#lead) for (const follower of this.#followers) this.#markStale(follower);
    else this.#markStale(this.#followers[party.index]);
  }

  #markStale(follower: Follower | undefined): void {
    if (!follower || follower.isStale) return;
    follower.isStale = true;
    this.#stale.push(follower);
  }

  /** Moves the follower up to the row's position, and works out its match. */
  #update(follower: Follower): void {
    const { party } = follower;
    const position = this.#position;
    while (party.items.size > 0 && party.items.peek()!.position <= position) {
      this.#replaceCandidate(follower, this.shift(party));
    }
    if (follower.candidate) {
      const distance = position - follower.candidate.position;
      // While the lead has no value, the next row is somewhere beyond the position.
      const isInReach = this.#lead.items.size > 0 ? distance <= this.#tolerance : distance < this.#tolerance;
      if (!isInReach) this.#replaceCandidate(follower, undefined);
    }
    this.#isFollowerExhausted ||= party.isExhausted && !follower.candidate;
    this.#setMatch(follower, false);
    follower.isStale = false;
  }

  #replaceCandidate(follower: Follower, next: JoinItem | undefined): void {
    if (follower.candidate && !follower.isDelivered)
      this.stage.queueDrop(follower.candidate.value, 'leftover');
    follower.candidate = next;
    follower.isDelivered = false;
  }

  #setMatch(follower: Follower, isForced: boolean): void {
    const before = follower.match;
    const match = (follower.match = this.#matchOf(follower, isForced));
    this.#unknown += Number(match === 'unknown') - Number(before === 'unknown');
    this.#unmatched += Number(match === 'none') - Number(before === 'none');
  }

  #matchOf({ party, candidate }: Follower, isForced: boolean): Match {
    const position = this.#position;
    const after = party.items.peek();
    const otherwise = candidate ? 'before' : 'none';
    if (!after) return party.done || isForced || this.#isPast(party, candidate) ? otherwise : 'unknown';
    const distance = after.position - position;
    const isNearer = !candidate || distance < position - candidate.position;
    if (this.#takesLatest || distance > this.#tolerance || !isNearer) return otherwise;
    const next = this.#lead.items.peekSecond();
    if (!next) return this.#lead.done || isForced ? 'after' : 'unknown';
    return Math.abs(next.position - after.position) < distance ? otherwise : 'after';
  }

  /** Whether the party has come so far that no value of it still to come could be its match. */
  #isPast(party: Party<JoinItem>, candidate: JoinItem | undefined): boolean {
    const position = this.#position;
    const reach = Math.min(
      this.#takesLatest ? 0 : this.#tolerance,
      position - (candidate?.position ?? -Infinity),
      ((this.#lead.items.peekSecond()?.position ?? Infinity) - position) / 2,
    );
    return this.highest[party.index] - position >= reach;
  }

  #makeRow(): void {
    const position = this.#position;
    const row = new PendingRow(this.#followers.length);
    for (const follower of this.#followers) {
      if (!follower) row.set(this.#lead.index, this.shift(this.#lead).value);
      else if (follower.match === 'none') row.setGap(follower.party.index);
      else this.#give(follower, row);
    }
    this.release(row, position);
    this.stage.reportDrops();
  }

  #give(follower: Follower, row: PendingRow): void {
    if (follower.match === 'after') this.#replaceCandidate(follower, this.shift(follower.party));
    row.set(follower.party.index, follower.candidate!.value, !follower.isDelivered);
    follower.isDelivered = true;
    if (!this.#takesLatest) this.#replaceCandidate(follower, undefined);
  }
}
