import { hasMethod, type Rule } from '../../internal/arguments/check.js';
import { LinkedList } from '../../internal/collections/linkedList.js';
import type { PartyKey } from '../../internal/errors.js';
import { rejectOverflow } from '../../internal/subscription/overflow.js';
import { Selector } from '../../internal/subscription/selector.js';
import type { AlignSettings } from '../alignOptions.js';
import type { AlignStage, AlignRule } from '../alignStage.js';
import { refuseResult } from '../badResult.js';
import type { Party } from '../party.js';
import type { PendingRow } from '../pendingRow.js';
import { JoinItem } from './joinItem.js';

export interface JoinSettings extends AlignSettings {
  at: (value: unknown, party: PartyKey) => number | Date;
  lead?: PartyKey;
  match?: 'nearest' | 'latest';
  tolerance?: number;
  onMissing?: 'drop' | 'fill';
}

export type JoinStage = AlignStage<JoinItem, number, JoinSettings>;

const aPosition: Rule = {
  allowed: 'a finite number or a valid Date',
  type: 'number',
  accepts: (value) =>
    Number.isFinite(value) || (hasMethod(value, 'getTime') && Number.isFinite(Number(value))),
};

/** What both kinds of join do: keep each party's positions rising, time the rows, and release them. */
export abstract class JoinRule implements AlignRule<JoinItem, number> {
  readonly selector: Selector<unknown, number, Party<JoinItem>>;
  protected readonly fills: boolean;
  /** Rows up to this position have timed out, and are decided with what is there. */
  protected expiredUpTo = -Infinity;
  // The items whose deadlines are to come, in order of arrival and so of deadline.
  readonly #timed = new LinkedList<JoinItem>();
  #pending: PendingRow | undefined;

  constructor(protected readonly stage: JoinStage) {
    const { at, onMissing } = stage.options;
    this.fills = onMissing === 'fill';
    this.selector = new Selector(stage, (value, { key }) => {
      const position = at(value, key);
      if (aPosition.accepts(position)) return Number(position);
      return refuseResult(stage.caller, 'at', value, key, position, aPosition);
    });
  }

  abstract awaits(party: Party<JoinItem>): boolean;

  /** The party has gained or lost an item. */
  protected abstract onChange(party: Party<JoinItem>): void;

  /** Whether the party's values start rows, and so their clocks. */
  protected abstract startsRows(party: Party<JoinItem>): boolean;

  /** Whether a value at this position comes after its row was decided, and can serve no other. */
  protected abstract isLate(position: number): boolean;

  /** False if `decide` has nothing to do, short of a timeout. */
  protected abstract mayDecide(): boolean;

  /** Drops what no row can use, or makes the next row, or completes. Returns whether it did any of that. */
  protected abstract decide(mayForce: boolean): boolean;

  arrive(party: Party<JoinItem>, value: unknown, position: number): boolean {
    this.#admit(party, value, position);
    return !!this.stage.timer || this.mayDecide();
  }

  onTimeout(): void {
    // The timer was set for the first, whatever the rounding of its clock says.
    const now = Math.max(this.stage.timer!.now(), this.#timed.first?.deadline ?? 0);
    for (let item; (item = this.#timed.first) && item.deadline <= now; this.#timed.remove(item)) {
      this.expiredUpTo = Math.max(this.expiredUpTo, item.position);
    }
  }

  step(): boolean {
    const { stage } = this;
    const pending = this.#pending;
    if (pending && stage.isOpen) {
      this.#pending = undefined;
      stage.emit(pending.row, pending.delivers);
      return true;
    }
    // A row that has timed out still gets what a pulled party has ready.
    if (!pending && (this.decide(false) || stage.readNext() || (stage.timer && this.decide(true))))
      return true;
    stage.timer?.set(this.#timed.first?.deadline ?? Infinity);
    return false;
  }

  cancel(): unknown[] {
    const items = this.stage.parties.flatMap((party) => party.items.takeAll());
    return (this.#pending?.taken ?? []).concat(items.map(({ value }) => value));
  }

  /** Takes the party's first item. */
  protected shift(party: Party<JoinItem>): JoinItem {
    const item = this.stage.shift(party);
    if (this.stage.timer) this.#timed.remove(item);
    this.onChange(party);
    return item;
  }

  protected release(row: PendingRow, position: number): void {
    this.#pending = row;
    row.fill(this.stage, position);
  }

  #admit(party: Party<JoinItem>, value: unknown, position: number): void {
    const { stage } = this;
    const { highest } = party;
    if (position <= highest) return stage.drop(value, position < highest ? 'late' : 'duplicate');
    party.highest = position;
    if (this.isLate(position)) return stage.drop(value, 'late');
    const isFull = stage.isFull(party);
    if (isFull && rejectOverflow(stage, value, party.key)) return;
    const item = new JoinItem(value, position);
    party.items.push(item);
    if (stage.timer && this.startsRows(party)) {
      item.deadline = stage.timer.now() + stage.options.timeout!;
      this.#timed.push(item);
    }
    if (isFull) stage.drop(this.shift(party).value, 'overflow');
    else this.onChange(party);
  }
}
