import { aSafeInteger } from '../internal/arguments/check.js';
import { Heap } from '../internal/collections/heap.js';
import { BarrierTimeoutError, type PartyKey } from '../internal/errors.js';
import type { DropReason } from '../internal/subscription/options.js';
import { rejectOverflow } from '../internal/subscription/overflow.js';
import type { Aligner, AlignRule } from './aligner.js';
import { listParties, type AlignSettings } from './alignOptions.js';
import { refuseResult } from './badResult.js';
import type { PartyInput } from './partyInput.js';
import { PartySelector } from './partySelector.js';

export interface MergeSettings extends AlignSettings {
  marker: (value: unknown, party: PartyKey) => number | undefined;
  onTimeout?: 'error' | 'skip';
}

export interface MergeItem {
  readonly value: unknown;
  readonly marker: number | undefined;
  /** Its place in the order of arrival. */
  readonly order: number;
}

type MergeAligner = Aligner<MergeItem, number | undefined, MergeSettings>;

const aMarker = { ...aSafeInteger, allowed: 'a safe integer or undefined' };

/**
 * Values pass in order of arrival, and a party that reaches a marker is blocked until all have.
 * Markers are reached in that order too, so a shut valve changes nothing about which are emitted.
 */
export class MergeRule implements AlignRule<MergeItem, number | undefined> {
  readonly readsInTurn = true;
  readonly selector: PartySelector<MergeItem, number | undefined>;
  readonly #aligner: MergeAligner;
  readonly #stage: MergeAligner['stage'];
  // The parties that have an item and are not blocked, by the arrival of their first.
  readonly #ready = new Heap<PartyInput<MergeItem>>();
  // The parties that have reached the open marker, which stays their first item. They reach it in order of arrival.
  #blocked: PartyInput<MergeItem>[] = [];
  // The lowest marker that is not late: the open one, or the one after the last.
  #lowest = -Infinity;
  #arrivals = 0;
  #hasExpired = false;
  // A value that passes straight through does so outside the run loop, which must then wait for it.
  #isEmitting = false;
  #hasMissedStep = false;

  constructor(aligner: MergeAligner) {
    const { stage } = aligner;
    this.#aligner = aligner;
    const { marker } = stage.options;
    this.#stage = stage;
    this.selector = new PartySelector(aligner, (value, { key }) => {
      const number = marker(value, key);
      if (number === undefined || aMarker.accepts(number)) return number;
      return refuseResult(stage.caller, 'marker', value, key, number, aMarker);
    });
  }

  arrive(party: PartyInput<MergeItem>, value: unknown, marker: number | undefined): boolean {
    const aligner = this.#aligner;
    const stage = this.#stage;
    const isNext = party.items.size === 0 && this.#ready.size === 0 && !this.#isEmitting;
    if (isNext && marker === undefined && aligner.isOpen) {
      // The path of most values, which are never held.
      this.#hasMissedStep = false;
      this.#emit(value, 1);
      return this.#hasMissedStep;
    }
    // No policy of a merge drops, so this fails the stream.
    if (aligner.isFull(party)) return rejectOverflow(stage, value, party.key);
    party.items.push({ value, marker, order: this.#arrivals++ });
    if (party.items.size === 1) this.#rank(party);
    return party.items.size === 1;
  }

  onTimeout(): void {
    this.#hasExpired = true;
  }

  step(): boolean {
    const aligner = this.#aligner;
    const stage = this.#stage;
    const party = this.#ready.peek();
    this.#hasMissedStep = this.#isEmitting;
    if (this.#isEmitting) return false;
    if (party) {
      const { marker } = party.items.peek()!;
      if (marker !== undefined) this.#reach(party, marker);
      else if (aligner.isOpen) this.#emit(this.#shift(party), 1);
      else return false;
    } else if (aligner.exhausted === aligner.parties.length) {
      stage.finish();
    } else if (this.#blocked.length + aligner.exhausted === aligner.parties.length) {
      if (!aligner.isOpen) return false;
      const markers = this.#unblock();
      this.#emit(markers[0], markers.length);
    } else if (this.#hasExpired) {
      this.#timeOut();
    } else {
      return aligner.readNext();
    }
    return true;
  }

  awaits(party: PartyInput<MergeItem>): boolean {
    return party.items.size === 0;
  }

  cancel(): unknown[] {
    const items = this.#aligner.parties.flatMap((party) => party.items.takeAll());
    return items.sort((a, b) => a.order - b.order).map(({ value }) => value);
  }

  #emit(value: unknown, delivers: number): void {
    this.#isEmitting = true;
    this.#stage.emit(value, delivers);
    this.#isEmitting = false;
  }

  #reach(party: PartyInput<MergeItem>, marker: number): void {
    const aligner = this.#aligner;
    const stage = this.#stage;
    if (marker < this.#lowest) return stage.drop(this.#shift(party), 'late');
    if (marker > this.#lowest && this.#blocked.length > 0) return this.#skip('replaced');
    this.#ready.remove(party);
    this.#lowest = marker;
    if (this.#blocked.push(party) === 1) aligner.timer?.set(aligner.timer.now() + stage.options.timeout!);
  }

  #timeOut(): void {
    const aligner = this.#aligner;
    const stage = this.#stage;
    const { onTimeout, timeout } = stage.options;
    if (onTimeout === 'skip') return this.#skip('cancelled');
    const missing = aligner.awaited();
    const message =
      `${stage.caller}: marker ${this.#lowest} lacks party ${listParties(missing)}, ` +
      `after ${timeout} ms; raise timeout or set onTimeout to 'skip'`;
    stage.raise(new BarrierTimeoutError(message, this.#lowest, missing));
  }

  #skip(reason: DropReason): void {
    for (const value of this.#unblock()) this.#stage.queueDrop(value, reason);
    this.#stage.reportDrops();
  }

  /** Closes the open marker, and returns its values in order of arrival. */
  #unblock(): unknown[] {
    const parties = this.#blocked;
    this.#blocked = [];
    this.#lowest++;
    this.#hasExpired = false;
    this.#aligner.timer?.set(Infinity);
    return parties.map((party) => this.#shift(party));
  }

  #shift(party: PartyInput<MergeItem>): unknown {
    const { value } = this.#aligner.shift(party);
    this.#rank(party);
    return value;
  }

  #rank(party: PartyInput<MergeItem>): void {
    const first = party.items.peek();
    party.exempt = first?.marker === undefined ? 0 : 1;
    if (first) this.#ready.place(party, first.order);
    else this.#ready.remove(party);
  }
}
