import type { SchedulerLike } from 'rxjs';
import { refusal } from '../internal/arguments/check.js';
import { RankedList } from '../internal/collections/rankedList.js';
import type { Permit, Place, Quota } from '../internal/quota.js';
import { ObservableState } from '../internal/subscription/observableState.js';
import { Timer } from '../internal/time/timer.js';
import { LocalPermit, type Issuer } from './localPermit.js';
import { NOT_BLOCKED, type RateWindow } from './rateWindow.js';

export interface LimiterState {
  readonly running: number;
  readonly waiting: number;
  readonly concurrency: number;
}

/** The line and the limits behind a `Limiter`. Each method changes the state; only `drain` runs user code. */
export class LimiterMachine implements Quota, Issuer {
  running = 0;
  /** How many `pause()` calls are not yet resumed. */
  pauses = 0;
  readonly state = new ObservableState<LimiterState>(() => {
    const { running, waiting, concurrency } = this;
    return { running, waiting, concurrency };
  });
  // Ranked by negated priority, and then by arrival.
  readonly #line = new RankedList<Place>();
  readonly #windows: RateWindow[];
  readonly #heaviest: number;
  readonly #timer: Timer;
  #arrivals = 0;
  #pausedUntil = NOT_BLOCKED;
  #isDraining = false;

  constructor(
    public concurrency: number,
    windows: RateWindow[],
    scheduler: SchedulerLike | undefined,
  ) {
    this.#windows = windows;
    this.#timer = new Timer(scheduler, () => this.drain());
    this.#heaviest = Math.min(...windows.map(({ heaviest }) => heaviest));
  }

  get waiting(): number {
    return this.#line.size;
  }

  get waitsForEnds(): boolean {
    return this.concurrency < Infinity || this.#windows.some(({ from }) => from === 'end');
  }

  refusalOf(caller: string, weight: number): Error | undefined {
    if (weight <= this.#heaviest) return undefined;
    const allowed = `at most ${this.#heaviest}, the limit of a weighted rate`;
    return refusal(caller, 'weight', weight, { allowed, type: 'number' });
  }

  acquire(place: Place): Permit | undefined {
    const line = this.#line;
    const { weight } = place;
    const hasRoom = this.#blockedUntil(weight) === NOT_BLOCKED;
    let permit: Permit | undefined;
    if (!hasRoom || line.size > 0) this.#join(place);
    if (hasRoom && (line.peek() ?? place) === place) {
      line.remove(place);
      this.running++;
      permit = new LocalPermit(this, this.#windows, weight);
    }
    this.state.record();
    return permit;
  }

  leave(place: Place): void {
    this.#line.remove(place);
    this.state.record();
  }

  waitsFor(): string {
    return 'the limiter';
  }

  now(): number {
    return this.#timer.now();
  }

  onRelease(): void {
    this.running--;
    this.state.record();
  }

  pauseFor(ms: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, this.#timer.timeOf(ms));
  }

  drain(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    let due: number;
    do {
      this.state.publish();
      const first = this.#line.peek();
      due = first ? this.#blockedUntil(first.weight) : Infinity;
      if (due === NOT_BLOCKED) first!.onTurn();
    } while (due === NOT_BLOCKED);
    this.#isDraining = false;
    this.#timer.set(due);
  }

  /** When to ask again if there is no room now: `Infinity` if time alone will not make room. */
  #blockedUntil(weight: number): number {
    if (this.pauses > 0 || this.running >= this.concurrency) return Infinity;
    // Reading the clock costs more than all the rest.
    if (this.#pausedUntil === NOT_BLOCKED && this.#windows.length === 0) return NOT_BLOCKED;
    const now = this.#timer.now();
    if (this.#pausedUntil <= now) this.#pausedUntil = NOT_BLOCKED;
    let due = this.#pausedUntil;
    for (const window of this.#windows) due = Math.max(due, window.blockedUntil(weight, now));
    return due;
  }

  /** A place that is in line already keeps its turn among those of its new priority. */
  #join(place: Place): void {
    const line = this.#line;
    const rank = 0 - place.priority;
    if (!line.has(place)) return line.add(place, rank, this.#arrivals++);
    if (place.rank === rank) return;
    line.remove(place);
    line.add(place, rank, place.order);
  }
}
