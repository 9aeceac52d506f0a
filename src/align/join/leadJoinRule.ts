import type { Party } from '../party.js';
import { PendingRow } from '../pendingRow.js';
import type { JoinItem } from './joinItem.js';
import { JoinRule, type JoinStage } from './joinRule.js';
import type { Match, Matcher } from './matcher.js';

/** A row for each value of the lead, with what a `Matcher` finds in each other party. */
export class LeadJoinRule extends JoinRule {
  readonly #lead: Party<JoinItem>;
  // By party, with none for the lead.
  readonly #matchers: (Matcher | undefined)[];
  // Those whose match must be worked out again. So an arrival costs the same with 2 parties or 1,000.
  readonly #stale: Matcher[] = [];
  #staleCount = 0;
  // How many matches are not known yet, how many of those are 'needsNext', and how many are 'none'.
  #unknown: number;
  #needingNext = 0;
  #unmatched = 0;
  // The current row's value, and its position, which stays while the lead has no value.
  #row: JoinItem | undefined;
  #position = -Infinity;
  #isPartySpent = false;

  constructor(stage: JoinStage, createMatcher: (party: Party<JoinItem>) => Matcher) {
    super(stage);
    this.#lead = stage.parties.find(({ key }) => key === stage.options.lead)!;
    // A row may depend on the lead's next value, so there must be room for that beyond `capacity`.
    this.#lead.exempt = 1;
    this.#matchers = stage.parties.map((party) => (party === this.#lead ? undefined : createMatcher(party)));
    this.#unknown = stage.parties.length - 1;
  }

  awaits(party: Party<JoinItem>): boolean {
    const matcher = this.#matchers[party.index];
    if (matcher?.match === 'needsNext') return true;
    if (matcher) return !!this.#row && matcher.match === 'unknown' && party.items.size === 0;
    // A party that has a value and no match yet needs the lead's next.
    return (
      !this.#row || this.#matchers.some((other) => other?.match === 'unknown' && other.party.items.size > 0)
    );
  }

  onPartyEnd(party: Party<JoinItem>): void {
    this.#invalidate(party);
  }

  override cancel(): unknown[] {
    const kept = this.#matchers.flatMap((matcher) => matcher?.kept() ?? []);
    return kept.flatMap(({ value, isDelivered }) => (isDelivered ? [] : [value])).concat(super.cancel());
  }

  protected onChange(party: Party<JoinItem>): void {
    if (party === this.#lead) {
      const row = party.items.peek();
      // Only the lead's first two values bear on the current row.
      if (row === this.#row && party.items.size > 2) return;
      this.#row = row;
      if (row) this.#position = row.position;
    }
    this.#invalidate(party);
  }

  protected override onAdmit(party: Party<JoinItem>, item: JoinItem): void {
    this.#matchers[party.index]?.onAdmit?.(item);
  }

  protected override onLoss(party: Party<JoinItem>, item: JoinItem): void {
    const matcher = this.#matchers[party.index];
    matcher?.onLoss?.(item);
    this.#markStale(matcher);
  }

  protected onExpiry(item: JoinItem): void {
    item.isExpired = true;
  }

  protected startsRows(party: Party<JoinItem>): boolean {
    return party === this.#lead;
  }

  protected isLate(): boolean {
    return false;
  }

  protected mayDecide(): boolean {
    return this.#staleCount > 0 || this.#unknown === 0;
  }

  protected decide(mayForce: boolean): boolean {
    const { stage, fills } = this;
    if (this.#staleCount > 0) {
      for (let i = 0; i < this.#staleCount; i++) this.#update(this.#stale[i]);
      this.#staleCount = 0;
      stage.reportDrops();
      // Without `onDrop` no user code has run, so the state is as it was just worked out.
      if (stage.options.onDrop) return true;
    }
    const row = this.#row;
    if (this.#lead.isExhausted || (!fills && this.#isPartySpent)) {
      stage.finish();
      return true;
    }
    if (!row) return false;
    if (mayForce && row.isExpired) {
      for (const matcher of this.#matchers)
        if (matcher) this.#setMatch(matcher, matcher.find(row, this.#lead, true));
    }
    if (!fills && this.#unmatched > 0) stage.drop(this.shift(this.#lead).value, 'leftover');
    else if (this.#unknown === 0 && stage.isOpen) this.#makeRow(row);
    else return false;
    return true;
  }

  #invalidate(party: Party<JoinItem>): void {
    const matchers = this.#matchers;
    if (party !== this.#lead) return this.#markStale(matchers[party.index]);
    for (let i = 0; i < matchers.length; i++) this.#markStale(matchers[i]);
  }

  #markStale(matcher: Matcher | undefined): void {
    if (!matcher || matcher.isStale) return;
    matcher.isStale = true;
    this.#stale[this.#staleCount++] = matcher;
  }

  #update(matcher: Matcher): void {
    const row = this.#row;
    matcher.isStale = false;
    matcher.advance(this.#position, !!row);
    this.#isPartySpent ||= matcher.party.isExhausted && !matcher.keepsAny;
    this.#setMatch(matcher, row ? matcher.find(row, this.#lead, false) : 'unknown');
  }

  #setMatch(matcher: Matcher, match: Match): void {
    const before = matcher.match;
    if (match === before) return;
    matcher.match = match;
    if (typeof before === 'string') this.#count(before, matcher, -1);
    if (typeof match === 'string') this.#count(match, matcher, 1);
  }

  #count(match: Match, { party }: Matcher, change: 1 | -1): void {
    if (match === 'none') return void (this.#unmatched += change);
    this.#unknown += change;
    if (match !== 'needsNext') return;
    // The party must have room for the value that the row waits for, and the lead runs on meanwhile.
    this.#needingNext += change;
    party.exempt += change;
    this.#lead.exempt = this.#needingNext > 0 ? 2 : 1;
    this.stage.request(party);
    this.stage.request(this.#lead);
  }

  #makeRow({ value, position }: JoinItem): void {
    const matchers = this.#matchers;
    const row = new PendingRow(matchers.length);
    for (let i = 0; i < matchers.length; i++) {
      const matcher = matchers[i];
      if (!matcher) {
        row.set(i, value);
      } else if (matcher.match === 'none') {
        row.setGap(i);
      } else {
        const item = matcher.match as JoinItem;
        row.set(i, item.value, !item.isDelivered);
        item.isDelivered = true;
        matcher.onTaken?.(item);
      }
    }
    this.shift(this.#lead);
    this.release(row, position);
    this.stage.reportDrops();
  }
}
