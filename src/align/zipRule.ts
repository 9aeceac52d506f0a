import { Observable } from 'rxjs';
import { BarrierTimeoutError, UnevenPartiesError, type PartyKey } from '../internal/errors.js';
import { CallbackTask, outcomeOf } from '../internal/inputs/task.js';
import { rejectOverflow } from '../internal/subscription/overflow.js';
import { listParties, type Sources } from './alignOptions.js';
import { AlignStage, type AlignRule } from './alignStage.js';
import type { Party } from './party.js';
import { PendingRow } from './pendingRow.js';
import type { ZipSettings } from './zipOptions.js';

type ZipStage = AlignStage<unknown, void, ZipSettings>;

export function zipParties<Row>(caller: string, sources: Sources, settings: ZipSettings): Observable<Row> {
  return new Observable((subscriber) => {
    new AlignStage<unknown, void, ZipSettings>(
      subscriber,
      caller,
      sources,
      settings,
      (stage) => new ZipRule(stage),
    ).run();
  });
}

/** A row is the next value of every party. */
class ZipRule implements AlignRule<unknown> {
  readonly #stage: ZipStage;
  // Whether a full generation has nothing to wait for, and no clock to stop.
  readonly #isPlain: boolean;
  #generation = 0;
  // Parties with no value. Counted instead of scanned, so an arrival costs the same with 2 parties or 10,000.
  #absent: number;
  #clock: 'idle' | 'running' | 'expired' = 'idle';
  // By party: how many generations went without it, and so how many of its next values are late.
  #missed: number[] | undefined;
  #pending: PendingRow | undefined;
  #action: CallbackTask | undefined;

  constructor(stage: ZipStage) {
    this.#stage = stage;
    this.#absent = stage.parties.length;
    this.#isPlain = !stage.options.action && !stage.timer;
  }

  arrive(party: Party<unknown>, value: unknown): boolean {
    const stage = this.#stage;
    const { items } = party;
    if (this.#missed?.[party.index]) {
      this.#missed[party.index]--;
      stage.drop(value, 'late');
    } else if (!stage.isFull(party)) {
      items.push(value);
      return items.size === 1 && (--this.#absent === 0 || this.#stage.exhausted > 0 || !!stage.timer);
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
    const stage = this.#stage;
    const pending = this.#pending;
    if (this.#absent === 0 && this.#isPlain && !pending && !stage.hasRequests && stage.isOpen)
      return this.#releaseFull();
    if (pending) {
      // A pulled party's value counts as read ahead until its row has left.
      if (this.#action || !stage.isOpen) return stage.readNext(1);
      this.#pending = undefined;
      for (const party of stage.parties) stage.request(party);
      this.#release(pending.row, pending.delivers);
    } else if (this.#isOver) {
      this.#end();
    } else if (!stage.readNext()) {
      return this.#fillGeneration();
    }
    return true;
  }

  awaits(party: Party<unknown>): boolean {
    return party.items.size === 0;
  }

  waitsFor(): string | undefined {
    return this.#action && 'its action';
  }

  cancel(): unknown[] {
    this.#action?.cancel();
    const values = this.#pending?.taken ?? [];
    for (const { items } of this.#stage.parties) while (items.size > 0) values.push(items.shift());
    return values;
  }

  get #isEmpty(): boolean {
    return this.#absent === this.#stage.parties.length;
  }

  /** Every party has arrived, or never will. */
  get #isFull(): boolean {
    return this.#absent === this.#stage.exhausted;
  }

  /** No further row can come. */
  get #isOver(): boolean {
    if (this.#stage.exhausted === 0) return false;
    const { options, parties } = this.#stage;
    const { onUneven = 'complete' } = options;
    if (
      onUneven === 'complete' ||
      this.#stage.hasExhaustedFailure ||
      this.#stage.exhausted === parties.length
    )
      return true;
    return onUneven === 'error' && !this.#isEmpty;
  }

  /** Returns whether the current generation went ahead. */
  #fillGeneration(): boolean {
    const stage = this.#stage;
    if (this.#isEmpty) return false;
    if (!this.#isFull && this.#clock !== 'expired') {
      if (this.#clock === 'idle') stage.timer?.set(stage.timer.now() + stage.options.timeout!);
      this.#clock = 'running';
      return false;
    }
    if (!stage.isOpen) return false;
    if (this.#isFull || stage.options.onTimeout === 'fill') this.#trip();
    else
      this.#fail(
        BarrierTimeoutError,
        stage.awaited(),
        `after ${stage.options.timeout} ms; raise timeout or set onTimeout to 'fill'`,
      );
    return true;
  }

  #end(): void {
    const stage = this.#stage;
    if (stage.options.onUneven !== 'error' || this.#isEmpty) return stage.finish();
    const ended = stage.parties.filter(({ isExhausted }) => isExhausted).map(({ key }) => key);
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
    const stage = this.#stage;
    this.#clock = 'idle';
    stage.timer?.set(Infinity);
    if (this.#absent > 0 || stage.options.action) this.#prepare();
    else this.#releaseFull();
  }

  /** The path of most rows. Returns whether there may be more to do. */
  #releaseFull(): boolean {
    const stage = this.#stage;
    const { parties } = stage;
    // A literal is the fastest way to make a pair.
    const values =
      parties.length === 2 ? [this.#take(parties[0]), this.#take(parties[1])] : parties.map(this.#take, this);
    this.#release(stage.toRow(values), parties.length);
    return this.#isFull || this.#stage.exhausted > 0 || stage.hasRequests;
  }

  #take(party: Party<unknown>): unknown {
    if (party.items.size === 1) this.#absent++;
    return this.#stage.shift(party);
  }

  #prepare(): void {
    const stage = this.#stage;
    const { action } = stage.options;
    const pending = (this.#pending = new PendingRow(stage.parties.length));
    for (const party of stage.parties) {
      if (party.items.size > 0) {
        pending.set(party.index, this.#take(party));
      } else {
        pending.setGap(party.index);
        (this.#missed ??= stage.parties.map(() => 0))[party.index]++;
      }
    }
    pending.fill(stage, this.#generation);
    if (!action || stage.closed) return;
    this.#action = new CallbackTask(
      () => outcomeOf(action(pending.row, this.#generation)),
      () => {
        this.#action = undefined;
        stage.drain();
      },
      (error) => stage.fail(error),
    );
    this.#action.run();
  }

  #release(row: unknown, taken: number): void {
    this.#generation++;
    this.#stage.emit(row, taken);
  }
}
