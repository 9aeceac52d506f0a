import { Observable, Subscriber } from 'rxjs';
import { BarrierTimeoutError, UnevenPartiesError, type PartyKey } from '../internal/errors.js';
import { isPromiseLike } from '../internal/inputs/kinds.js';
import { outcomeOf } from '../internal/inputs/outcome.js';
import { subscribeTo } from '../internal/inputs/subscribe.js';
import { rejectOverflow } from '../internal/subscription/overflow.js';
import { dispose } from '../internal/teardown.js';
import { Aligner, type AlignRule } from './aligner.js';
import { listParties, type Sources } from './alignOptions.js';
import type { PartyInput } from './partyInput.js';
import { PendingRow } from './pendingRow.js';
import type { ZipSettings } from './zipOptions.js';

type ZipAligner = Aligner<unknown, void, ZipSettings>;

export function zipParties<Row>(caller: string, sources: Sources, settings: ZipSettings): Observable<Row> {
  return new Observable((subscriber) => {
    new Aligner<unknown, void, ZipSettings>(
      subscriber,
      caller,
      sources,
      settings,
      (aligner) => new ZipRule(aligner),
    ).stage.run();
  });
}

/** A row is the next value of every party. */
class ZipRule implements AlignRule<unknown> {
  readonly #aligner: ZipAligner;
  readonly #stage: ZipAligner['stage'];
  // Whether a full generation has nothing to wait for, and no clock to stop.
  readonly #isPlain: boolean;
  #generation = 0;
  // Parties with no value. Counted instead of scanned, so an arrival costs the same with 2 parties or 10,000.
  #absent: number;
  #clock: 'idle' | 'running' | 'expired' = 'idle';
  // By party: how many generations went without it, and so how many of its next values are late.
  #missed: number[] | undefined;
  #pending: PendingRow | undefined;
  #action: Subscriber<unknown> | undefined;

  constructor(aligner: ZipAligner) {
    const { stage } = aligner;
    this.#aligner = aligner;
    this.#stage = stage;
    this.#absent = aligner.parties.length;
    this.#isPlain = !stage.options.action && !aligner.timer;
  }

  arrive(party: PartyInput<unknown>, value: unknown): boolean {
    const aligner = this.#aligner;
    const stage = this.#stage;
    const { items } = party;
    if (this.#missed?.[party.index]) {
      this.#missed[party.index]--;
      stage.drop(value, 'late');
    } else if (!aligner.isFull(party)) {
      items.push(value);
      if (items.size > 1) return false;
      if (--this.#absent > 0) return aligner.exhausted > 0 || !!aligner.timer;
      if (!this.#isPlain || !aligner.isReady) return true;
      stage.bypassLoop(ZipRule.#releaseAtOnce, this);
    } else if (!rejectOverflow(stage, value, party.key)) {
      items.push(value);
      stage.drop(items.shift(), 'overflow');
    }
    return false;
  }

  onTimeout(): void {
    this.#clock = 'expired';
  }

  step(): boolean {
    const aligner = this.#aligner;
    const pending = this.#pending;
    // A plain row is pending only once a party is exhausted, and that one stays absent.
    if (this.#absent === 0 && this.#isPlain && !aligner.hasRequests && aligner.isOpen)
      return this.#releaseFull();
    if (pending) {
      // A pulled party's value counts as read ahead until its row has left.
      if (this.#action || !aligner.isOpen) return aligner.readNext(1);
      this.#pending = undefined;
      for (const party of aligner.parties) aligner.request(party);
      this.#release(pending.row, pending.delivers);
    } else if (this.#isOver()) {
      this.#end();
    } else if (!aligner.readNext()) {
      return this.#fillGeneration();
    }
    return true;
  }

  awaits(party: PartyInput<unknown>): boolean {
    return party.items.size === 0;
  }

  waitsFor(): string | undefined {
    return this.#action && 'its action';
  }

  cancel(): unknown[] {
    dispose(this.#action);
    const values = this.#pending?.taken ?? [];
    for (const { items } of this.#aligner.parties) while (items.size > 0) values.push(items.shift());
    return values;
  }

  #isEmpty(): boolean {
    return this.#absent === this.#aligner.parties.length;
  }

  /** Every party has arrived, or never will. */
  #isFull(): boolean {
    return this.#absent === this.#aligner.exhausted;
  }

  /** No further row can come. */
  #isOver(): boolean {
    if (this.#aligner.exhausted === 0) return false;
    const { parties } = this.#aligner;
    const { onUneven = 'complete' } = this.#stage.options;
    if (
      onUneven === 'complete' ||
      this.#aligner.hasExhaustedFailure ||
      this.#aligner.exhausted === parties.length
    )
      return true;
    return onUneven === 'error' && !this.#isEmpty();
  }

  /** Returns whether the current generation went ahead. */
  #fillGeneration(): boolean {
    const aligner = this.#aligner;
    const stage = this.#stage;
    if (this.#isEmpty()) return false;
    if (!this.#isFull() && this.#clock !== 'expired') {
      if (this.#clock === 'idle') aligner.timer?.set(aligner.timer.now() + stage.options.timeout!);
      this.#clock = 'running';
      return false;
    }
    if (!aligner.isOpen) return false;
    if (this.#isFull() || stage.options.onTimeout === 'fill') this.#trip();
    else
      this.#fail(
        BarrierTimeoutError,
        aligner.awaited(),
        `after ${stage.options.timeout} ms; raise timeout or set onTimeout to 'fill'`,
      );
    return true;
  }

  #end(): void {
    const aligner = this.#aligner;
    const stage = this.#stage;
    if (stage.options.onUneven !== 'error' || this.#isEmpty()) return stage.finish();
    const ended = aligner.parties.filter(({ isExhausted }) => isExhausted).map(({ key }) => key);
    this.#fail(UnevenPartiesError, ended, "which ended; set onUneven to 'fill' or 'complete'");
  }

  #fail(
    Fault: typeof BarrierTimeoutError | typeof UnevenPartiesError,
    missing: PartyKey[],
    why: string,
  ): void {
    const message = `${this.#stage.caller}: generation ${this.#generation} lacks party ${listParties(missing)}, ${why}`;
    this.#stage.raise(new Fault(message, this.#generation, missing));
  }

  #trip(): void {
    const aligner = this.#aligner;
    const stage = this.#stage;
    this.#clock = 'idle';
    aligner.timer?.set(Infinity);
    if (this.#absent > 0 || stage.options.action) this.#prepare();
    else this.#releaseFull();
  }

  /** The path of most rows. Returns whether there may be more to do. */
  #releaseFull(): boolean {
    const aligner = this.#aligner;
    const { parties } = aligner;
    // A literal is the fastest way to make a pair.
    const values =
      parties.length === 2 ? [this.#take(parties[0]), this.#take(parties[1])] : parties.map(this.#take, this);
    this.#release(aligner.toRow(values), parties.length);
    return this.#isFull() || this.#aligner.exhausted > 0 || aligner.hasRequests;
  }

  /** The straight path, for the value that fills a row. */
  static #releaseAtOnce(rule: ZipRule): void {
    if (rule.#releaseFull()) rule.#stage.drain();
  }

  #take(party: PartyInput<unknown>): unknown {
    if (party.items.size === 1) this.#absent++;
    return this.#aligner.shift(party);
  }

  #prepare(): void {
    const aligner = this.#aligner;
    const stage = this.#stage;
    const { action } = stage.options;
    const pending = (this.#pending = new PendingRow(aligner.parties.length));
    for (const party of aligner.parties) {
      if (party.items.size > 0) {
        pending.set(party.index, this.#take(party));
      } else {
        pending.setGap(party.index);
        (this.#missed ??= aligner.parties.map(() => 0))[party.index]++;
      }
    }
    pending.fill(aligner, this.#generation);
    if (!action || stage.closed) return;
    const subscriber = (this.#action = new Subscriber<unknown>({
      next() {},
      // Its teardown comes first, so that what it held is free before the row leaves.
      complete: () => {
        dispose(subscriber);
        this.#action = undefined;
        stage.drain();
      },
      error: (error: unknown) => {
        dispose(subscriber);
        stage.fail(error);
      },
    }));
    const outcome = outcomeOf(stage.caller, action(pending.row, this.#generation));
    // Followed even if the action has ended the stream, since a rejection needs a handler.
    if (isPromiseLike(outcome))
      outcome.then(
        () => subscriber.complete(),
        (error) => stage.fail(error),
      );
    else subscribeTo(outcome, subscriber);
  }

  #release(row: unknown, taken: number): void {
    this.#generation++;
    this.#stage.emit(row, taken);
  }
}
