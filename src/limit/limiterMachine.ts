import type { SchedulerLike } from 'rxjs';
import { inspector } from '../internal/inspector.js';
import type { ObservableState } from '../internal/observableState.js';
import type { Permit, Place } from '../internal/quota.js';
import { Timer } from '../internal/time/timer.js';
import { beginWait, endWait, giveTurn, turnAway } from './answers.js';
import { countCall, stateOf } from './counts.js';
import { KeyLines, type KeyLine } from './keyLines.js';
import type { LimiterReading, LimiterState, Machine } from './limiterBase.js';
import { NO_LIMITS, overCapacity, tooHeavy, type LimitSettings } from './limitOptions.js';
import { Limits } from './limits.js';
import { LocalPermit } from './localPermit.js';
import { NOT_BLOCKED, type Share } from './rateWindow.js';

const NO_SHARES: readonly Share[] = [];

/** The line and the limits behind a `Limiter`. */
export class LimiterMachine extends Limits implements Machine {
  pauses = 0;
  isFull = false;
  readonly state: ObservableState<LimiterState> = stateOf(this);
  readonly #lines: KeyLines;
  readonly #timer: Timer;
  #isDraining = false;

  constructor(
    settings: LimitSettings,
    readonly perKey: LimitSettings | undefined,
    scheduler: SchedulerLike | undefined,
  ) {
    super(settings);
    this.#timer = new Timer(scheduler, () => this.drain());
    this.#lines = new KeyLines(perKey ?? NO_LIMITS, this.#timer);
  }

  get waiting(): number {
    return this.#lines.size;
  }

  places(): Place[] {
    return this.#lines.toArray();
  }

  isInLine(place: Place): boolean {
    return this.#lines.has(place);
  }

  onRateChange(): void {
    this.windows.forEach((window, index) => (window.rate = this.settings.rate[index]));
  }

  refusalOf(caller: string, weight: number, key?: unknown): Error | undefined {
    return (
      tooHeavy(caller, weight, this.settings) ??
      (key === undefined ? undefined : tooHeavy(caller, weight, this.perKey!))
    );
  }

  acquire(place: Place): Permit | undefined {
    const lines = this.#lines;
    const { caller, weight, key } = place;
    const line = lines.of(key);
    inspector?.checkPlace(this, place);
    if (!line.places.has(place)) countCall(this, line, place, 1);
    lines.join(line, place);
    let error = this.refusalOf(caller, weight, key);
    if (!error && lines.first() === place && this.#blockedUntil(weight) === NOT_BLOCKED)
      return this.#admit(line, place);
    if (!place.demand)
      error ??=
        overCapacity(caller, this.calls, this.settings) ?? overCapacity(caller, line.calls, line.settings);
    if (error) return void turnAway(this, place, error);
    return beginWait(this, place);
  }

  enqueue(place: Place): void {
    this.#lines.join(this.#lines.of(place.key), place);
    beginWait(this, place);
  }

  leave(place: Place): void {
    if (this.#lines.has(place)) this.#remove(this.#lines.of(place.key), place);
  }

  setPause(key: unknown, ms?: number): void {
    const line = this.#lines.of(key);
    const limits = key === undefined ? this : line;
    limits.pausedUntil =
      ms === undefined ? NOT_BLOCKED : Math.max(limits.pausedUntil, this.#timer.timeOf(ms));
    this.#lines.review(line);
  }

  peek(weight: number, key: unknown): [LimiterReading] {
    const now = this.#timer.now();
    const line = this.#lines.of(key);
    const windows = this.windows.concat(line.windows);
    const pausedUntil = this.pauses > 0 ? Infinity : Math.max(now, this.pausedUntil, line.pausedUntil);
    const due = Math.max(pausedUntil, ...windows.map((window) => window.fitsAt(weight, now)));
    this.#lines.review(line);
    return [
      {
        paused: pausedUntil > now,
        remaining: windows.map((window) => Math.max(window.rate.limit - window.total, 0)),
        wait: this.refusalOf('', weight, key) ? Infinity : due - now,
      },
    ];
  }

  drain(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    let due: number;
    do {
      this.state.publish();
      const first = this.#lines.first();
      due = first ? this.#blockedUntil(first.weight) : Infinity;
      if (due === NOT_BLOCKED) giveTurn(first!);
    } while (due === NOT_BLOCKED);
    this.#isDraining = false;
    const hasWaiting = this.waiting > 0;
    due = hasWaiting ? Math.min(due, this.#lines.wakesAt) : Infinity;
    const isFull =
      hasWaiting && (this.running >= this.settings.concurrency || (due === Infinity && !this.pauses));
    if (isFull !== this.isFull) inspector?.countFullLimiter(isFull);
    this.isFull = isFull;
    this.#timer.set(due);
  }

  #blockedUntil(weight: number): number {
    return this.pauses > 0 ? Infinity : this.blockedUntil(weight, this.#timer);
  }

  #admit(line: KeyLine, place: Place): Permit {
    const shares = line.admit(place.weight, this.admit(place.weight, NO_SHARES));
    this.#lines.sendBack(line);
    this.#remove(line, place);
    return new LocalPermit(shares, this.#timer, (countsUntil) => {
      if (countsUntil !== undefined) {
        this.running--;
        line.running--;
        line.countsUntil = Math.max(line.countsUntil, countsUntil);
        this.state.record();
      }
      this.#lines.review(line);
    });
  }

  #remove(line: KeyLine, place: Place): void {
    countCall(this, line, place, -1);
    this.#lines.remove(line, place);
    endWait(this, place);
  }
}
