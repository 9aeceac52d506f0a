import { POISON } from '../../harness/stage.js';
import type { Held } from '../../harness/stageModel.js';
import { keepsRepeats, keyOf, matchOf, type JoinMode } from './joinSearch.js';
import { ofParty, type PartiesConfig } from './parties.js';
import { PartiesModel, type Party } from './parties.model.js';

/** A value's amount is its position. */
export interface JoinConfig extends PartiesConfig, JoinMode {
  hasFill: boolean;
}

/** What a party gives to a row: a value, none, or what is not known yet. */
type Gift = Held | undefined | 'unknown';

/** Rows are decided in order of position, each once nothing that is still to come could change it. */
abstract class JoinModel extends PartiesModel<JoinConfig> {
  protected readonly fills = this.config.onMissing === 'fill';
  /** Rows up to this position have timed out. */
  protected expiredUpTo = -Infinity;
  protected readonly expired = new Set<Held>();
  // When a party that was awaited last sent a value that was taken.
  #progressAt = 0;

  /** The held values that start rows. */
  protected abstract starters(): Held[];
  protected abstract giftOf(party: Party, position: number, isForced: boolean): Gift;
  protected abstract noRowCanCome(): boolean;

  /** Drops what the rows so far have left behind. */
  protected tidy(): void {}

  protected accept(item: Held): void {
    const earlier = this.partyOf(item).sent.slice(0, -1);
    const highest = Math.max(...earlier.map(({ amount }) => amount));
    if (item.key === POISON) this.failOn(item, undefined);
    else if (item.amount === highest && !keepsRepeats(this.config)) this.drop([item], 'duplicate');
    else if (item.amount < highest) this.drop([item], 'late');
    else this.#takeIn(item);
  }

  protected take(item: Held): void {
    this.hold(item);
  }

  /** The held values that the row at `position` starts from. */
  protected startersAt(position: number): Held[] {
    return this.starters().filter(({ amount }) => amount === position);
  }

  protected isExpired(position: number): boolean {
    return position <= this.expiredUpTo;
  }

  #takeIn(item: Held): void {
    const party = this.partyOf(item);
    // Whom the join waited for is judged without the value itself.
    party.sent.pop();
    const wasAwaited = this.awaited().includes(party);
    party.sent.push(item);
    this.take(item);
    if (wasAwaited && this.held.includes(item)) this.#progressAt = this.now;
  }

  protected advance(): void {
    while (!this.closed && (this.#decide(false) || this.#readTurn() || this.#decide(true)));
  }

  protected deadline(): number {
    return Math.min(...this.starters().map((item) => this.#deadlineOf(item)));
  }

  protected timeOut(): void {
    const due = this.starters().filter((item) => this.#deadlineOf(item) <= this.now);
    this.expiredUpTo = Math.max(this.expiredUpTo, ...due.map(({ amount }) => amount));
    for (const item of due) this.expired.add(item);
  }

  /** How many of the party's values are outside `capacity`. */
  protected uncounted(party: Party): number {
    return this.queue(party).length - this.load(party).length;
  }

  protected release(gifts: (Held | undefined)[], position: number): void {
    const { hasFill } = this.config;
    const cells = this.parties.map(
      ({ index, name }) => gifts[index]?.id ?? (hasFill ? `fill ${name} ${position}` : undefined),
    );
    this.emit(
      `${cells}`,
      gifts.filter((gift) => gift !== undefined),
    );
  }

  #deadlineOf(item: Held): number {
    const wasPulled = this.partyOf(item).kind !== 'observable';
    return Math.max(item.arrivedAt, wasPulled ? this.#progressAt : 0) + (this.config.timeout ?? Infinity);
  }

  #decide(mayForce: boolean): boolean {
    this.tidy();
    if (this.noRowCanCome()) {
      this.finish();
      return true;
    }
    const position = Math.min(...this.starters().map(({ amount }) => amount));
    if (position === Infinity) return false;
    const isForced = mayForce && this.isExpired(position);
    const gifts = this.parties.map((party) => this.giftOf(party, position, isForced));
    if (!this.fills && gifts.includes(undefined)) {
      this.drop(this.startersAt(position), 'leftover');
    } else if (this.isOpen && gifts.every((gift) => gift !== 'unknown')) {
      this.release(gifts, position);
    } else {
      return false;
    }
    return true;
  }

  /** In its turn, a pulled party gives all that it has room for. */
  #readTurn(): boolean {
    return this.parties.some((party) => {
      const uncounted = this.uncounted(party);
      const hasRoom = () => this.mayRead(party, this.queue(party).length - uncounted);
      if (!hasRoom()) return false;
      while (hasRoom()) this.read(party);
      return true;
    });
  }
}

export class ExactJoinModel extends JoinModel {
  protected starters(): Held[] {
    return this.held;
  }

  protected override take(item: Held): void {
    if (item.amount <= this.expiredUpTo) this.drop([item], 'late');
    else super.take(item);
  }

  protected giftOf(party: Party, position: number, isForced: boolean): Gift {
    const queue = this.queue(party);
    const isKnown = isForced || this.hasEnded(party) || queue.some(({ amount }) => amount >= position);
    return isKnown ? queue.find(({ amount }) => amount === position) : 'unknown';
  }

  protected noRowCanCome(): boolean {
    const gone = this.parties.filter((party) => this.hasEnded(party) && this.queue(party).length === 0);
    return gone.length === this.parties.length || (!this.fills && gone.length > 0);
  }

  protected awaited(): Party[] {
    return this.parties.filter((party) => !this.hasEnded(party) && this.queue(party).length === 0);
  }
}

// Real positions are whole numbers, so this is as near as a value still to come needs to be tried.
const JUST_AFTER = 0.25;

export class LeadJoinModel extends JoinModel {
  readonly #lead = this.parties[this.config.lead!];
  readonly #followers = this.parties.filter((party) => party !== this.#lead);
  // The followers' values that a row may yet use, delivered ones too.
  #usable: Held[] = [];
  // The position of the last value that the lead had room for.
  #leadReached = -Infinity;
  // The followers' values that were lost to overflow.
  readonly #lost: Held[] = [];
  // Whether there is room for a value depends on what the row waited for before it came.
  #arriving: Held | undefined;

  protected starters(): Held[] {
    return this.queue(this.#lead);
  }

  protected override startersAt(): Held[] {
    return this.starters().slice(0, 1);
  }

  protected override isExpired(): boolean {
    return this.expired.has(this.starters()[0]);
  }

  protected override take(item: Held): void {
    this.#arriving = item;
    super.take(item);
    this.#arriving = undefined;
    const party = this.partyOf(item);
    if (!this.held.includes(item)) return;
    if (party === this.#lead) this.#leadReached = item.amount;
    else this.#usable.push(item);
  }

  /** The lead may hold one more, and so may a follower, from before the row's position. */
  protected override load(party: Party): Held[] {
    const queue = this.queue(party);
    const counted =
      party === this.#lead ? queue.slice(0, -1) : queue.filter(({ amount }) => amount > this.#position);
    return counted.slice(0, Math.max(counted.length - this.#extraFor(party), 0));
  }

  protected override uncounted(party: Party): number {
    return party === this.#lead ? 1 + this.#extraFor(party) : super.uncounted(party);
  }

  protected override drop(...[items, reason]: Parameters<JoinModel['drop']>): void {
    super.drop(items, reason);
    if (reason === 'overflow') this.#lost.push(...items);
    this.#usable = this.#usable.filter((item) => !items.includes(item));
  }

  protected override tidy(): void {
    const position = this.#position;
    const { tolerance = 0 } = this.config;
    // While the lead has no value, its next lies beyond its last.
    const nearest =
      this.starters().length > 0 || keepsRepeats(this.config) ? position : position + JUST_AFTER;
    for (const party of this.#followers) {
      const before = ofParty(this.#usable, party.index).filter(({ amount }) => amount <= position);
      this.#discard(
        before.filter(
          (item) =>
            item !== before.findLast((other) => this.#isSameKey(item, other)) ||
            nearest - item.amount > tolerance,
        ),
      );
    }
  }

  protected giftOf(party: Party, position: number, isForced: boolean): Gift {
    if (party === this.#lead) return this.starters()[0];
    const matches = isForced ? this.#matches(party, false, false) : this.#matches(party, true, true);
    return matches.length === 1 ? matches[0] : 'unknown';
  }

  protected override release(gifts: (Held | undefined)[], position: number): void {
    super.release(gifts, position);
    if (this.config.match === 'latest') return;
    const isPassed = (item: Held) => item.amount <= (gifts[this.partyOf(item).index]?.amount ?? -Infinity);
    this.#discard(this.#usable.filter(isPassed));
  }

  protected noRowCanCome(): boolean {
    if (this.hasEnded(this.#lead) && this.starters().length === 0) return true;
    const isGone = (party: Party) => this.hasEnded(party) && ofParty(this.#usable, party.index).length === 0;
    return !this.fills && this.#followers.some(isGone);
  }

  protected awaited(): Party[] {
    if (this.starters().length === 0) return [this.#lead];
    return this.parties.filter((party) =>
      party === this.#lead
        ? this.#followers.some((follower) => this.#matches(follower, false, true).length > 1)
        : this.#matches(party, true, false).length > 1,
    );
  }

  #isSameKey(a: Held, b: Held): boolean {
    return !this.config.keyed || keyOf(a) === keyOf(b);
  }

  /** While the row depends on the next value of a party that has one, that party and the lead may each hold one more. */
  #extraFor(party: Party): number {
    const needsNext = (follower: Party) =>
      this.config.match !== 'latest' &&
      this.starters().length > 1 &&
      this.queue(follower).some(({ amount }) => amount > this.#position) &&
      this.#matches(follower, true, false).length > 1;
    return Number((party === this.#lead ? this.#followers : [party]).some(needsNext));
  }

  /** The position of the current row, or of the last one. */
  get #position(): number {
    return this.starters()[0]?.amount ?? this.#leadReached;
  }

  /** Every match that the current row could get, by trying what the party and the lead could send next. */
  #matches(party: Party, triesParty: boolean, triesLead: boolean): (Held | undefined)[] {
    const position = this.#position;
    const [row, known] = this.starters();
    const values = ofParty(this.#usable, party.index).filter((item) => this.#isSameKey(item, row));
    const last = Math.max(
      ...party.sent.filter(({ id }) => id !== this.#arriving?.id).map(({ amount }) => amount),
    );
    const lowest = Math.max(position, keepsRepeats(this.config) ? last : last + JUST_AFTER);
    // If any value could change the match, the nearest possible one could, or the one nearest to the lead's next.
    const coming =
      triesParty && !this.hasEnded(party)
        ? [[lowest], known ? [lowest, Math.max(lowest + JUST_AFTER / 2, known.amount)] : []]
        : [];
    const futures = [[], ...coming].map((amounts) => [
      ...values,
      ...amounts.map((amount) => ({ amount }) as Held),
    ]);
    const mayFollow = triesLead && !known && !this.hasEnded(this.#lead);
    const nexts = [known?.amount, ...(mayFollow ? [position + JUST_AFTER] : [])];
    const isSuperseded = (item: Held | undefined) =>
      this.config.match === 'latest' &&
      !!item &&
      ofParty(this.#lost, party.index).some(
        (lost) => lost.id > item.id && lost.amount <= position && this.#isSameKey(lost, item),
      );
    const matches = futures.flatMap((all) => nexts.map((next) => matchOf(all, position, next, this.config)));
    return [...new Set(matches.map((match) => (isSuperseded(match) ? undefined : match)))];
  }

  #discard(items: Held[]): void {
    const undelivered = items.filter((item) => this.held.includes(item));
    this.drop(undelivered, 'leftover');
    this.#usable = this.#usable.filter((item) => !items.includes(item));
  }
}
