import type { Position } from '../../internal/arguments/positions.js';
import { Heap } from '../../internal/collections/heap.js';
import type { PartyInput } from '../partyInput.js';
import { PendingRow } from '../pendingRow.js';
import type { JoinItem } from './joinItem.js';
import { JoinRule } from './joinRule.js';

/** A row for each position, of the values that are exactly at it. */
export class ExactJoinRule extends JoinRule {
  // The parties that have an item, by the position of their first.
  readonly #present = new Heap<PartyInput<JoinItem>>();
  // The highest of those positions so far. A row below it lacks a party.
  #furthest = -Infinity;
  // Rows up to this position have timed out, and are decided with what is there.
  #expiredUpTo = -Infinity;

  // The straight path: while no party is ahead or behind, those that wait at `#furthest` are here, and not in the heap.
  readonly #inStep: PartyInput<JoinItem>[] = [];
  #inStepCount = 0;

  override arrive(party: PartyInput<JoinItem>, value: unknown, item: JoinItem): boolean {
    const { aligner } = this;
    if (!this.#isInStep(party, item.position)) {
      this.#leaveStep();
      return super.arrive(party, value, item);
    }
    party.items.push(item);
    party.highest = this.#furthest = item.position;
    this.#inStep[this.#inStepCount++] = party;
    if (this.#inStepCount < aligner.parties.length) return false;
    if (!aligner.isReady) return true;
    this.stage.bypassLoop(ExactJoinRule.#emitInStep, this);
    return false;
  }

  /** Whether every party's next position, or its end, is known. */
  #isKnown(): boolean {
    return this.#present.size + this.aligner.exhausted === this.aligner.parties.length;
  }

  awaits(party: PartyInput<JoinItem>): boolean {
    return party.items.size === 0;
  }

  protected onChange(party: PartyInput<JoinItem>): void {
    const first = party.items.peek();
    if (first) {
      this.#present.place(party, first.position);
      if (first.position > this.#furthest) this.#furthest = first.position;
    } else {
      this.#present.remove(party);
    }
  }

  protected onExpiry({ position }: JoinItem): void {
    if (position > this.#expiredUpTo) this.#expiredUpTo = position;
  }

  protected startsRows(): boolean {
    return true;
  }

  protected isLate(position: number): boolean {
    return position <= this.#expiredUpTo;
  }

  protected mayDecide(): boolean {
    return this.#isKnown() || (this.#present.peek()?.rank ?? Infinity) < this.#furthest;
  }

  protected decide(mayForce: boolean): boolean {
    const { aligner, stage, fills } = this;
    this.#leaveStep();
    const everyone = aligner.parties.length;
    if (fills ? this.aligner.exhausted === everyone : this.aligner.exhausted > 0) {
      stage.finish();
      return true;
    }
    const first = this.#present.peek();
    if (!first) return false;
    const position = first.rank;
    const isKnown = this.#isKnown();
    const isForced = mayForce && position <= this.#expiredUpTo;
    if (!fills && (position < this.#furthest || (isForced && !isKnown))) {
      stage.drop(this.shift(first).value, 'leftover');
      return true;
    }
    if (!(isKnown || isForced) || !aligner.isOpen) return false;
    if (this.#present.size === everyone && position === this.#furthest) this.#emitFull();
    else this.#releaseWithGaps(position);
    return true;
  }

  #isInStep({ highest }: PartyInput<JoinItem>, position: Position): boolean {
    const { timer, exhausted } = this.aligner;
    if (timer || exhausted > 0 || this.#present.size > 0 || position <= highest) return false;
    return this.#inStepCount === 0 || position === this.#furthest;
  }

  #leaveStep(): void {
    for (let i = 0; i < this.#inStepCount; i++) this.onChange(this.#inStep[i]);
    this.#inStepCount = 0;
  }

  static #emitInStep(rule: ExactJoinRule): void {
    const { aligner, stage } = rule;
    const { parties, toRow } = aligner;
    const values = new Array<unknown>(parties.length);
    for (let i = 0; i < parties.length; i++) values[i] = aligner.shift(parties[i]).value;
    rule.#inStepCount = 0;
    stage.emit(toRow(values), parties.length);
  }

  /** A row that waits for no `fill`. */
  #emitFull(): void {
    const { parties, toRow } = this.aligner;
    const values = new Array<unknown>(parties.length);
    for (let i = 0; i < parties.length; i++) values[i] = this.shift(parties[i]).value;
    this.stage.emit(toRow(values), parties.length);
  }

  #releaseWithGaps(position: number): void {
    const { parties } = this.aligner;
    const row = new PendingRow(parties.length);
    for (const party of parties) {
      if (party.items.peek()?.position === position) row.set(party.index, this.shift(party).value);
      else row.setGap(party.index);
    }
    this.release(row, position);
  }
}
