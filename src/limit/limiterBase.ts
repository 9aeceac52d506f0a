import { defer, distinctUntilChanged, type Observable, type ObservableInput } from 'rxjs';
import {
  aComputedWait,
  aFunction,
  aLimit,
  anything,
  aSignal,
  aWeight,
  check,
  NO_OPTIONS,
} from '../internal/arguments/check.js';
import { inspector } from '../internal/inspector.js';
import type { ObservableState } from '../internal/observableState.js';
import { QUOTA, type Place, type Quota } from '../internal/quota.js';
import { giveTurn } from './answers.js';
import { callRules, checkCall, checkClaim } from './callOptions.js';
import { checkRates, windowOf, type LimitSettings, type Rate } from './limitOptions.js';
import { runTask, type RunOptions } from './runTask.js';

/** What {@link Limiter.state$} emits. */
export interface LimiterState {
  /** How many calls have been allowed to start, and have not ended. */
  readonly running: number;
  /**
   * How many calls of `run` and `limitBy` are waiting, plus one for each pool that is waiting. A pool with
   * `limiterKey` adds one for each key. To count the values in a pool's queue, use a {@link Probe}.
   */
  readonly waiting: number;
  /** How many calls may run at once. */
  readonly concurrency: number;
}

/** What {@link Limiter.peek} emits. */
export interface LimiterReading {
  /** Whether `pause()` or `pauseFor` keeps such a call from starting. */
  readonly paused: boolean;
  /**
   * How much of each rate is left now, never below 0. The limiter's own rates come first, in order. If you
   * gave a key, those of `perKey` follow.
   */
  readonly remaining: readonly number[];
  /**
   * How many ms it takes until the pauses and rates allow such a call. It is `Infinity` during a `pause()`,
   * and for a weight above a rate's `limit`.
   *
   * It assumes that nothing else starts, and that the running calls end now. It ignores `concurrency`, and
   * the calls that are already waiting.
   */
  readonly wait: number;
}

/** The line and the limits behind a limiter. */
export interface Machine extends Quota {
  readonly settings: LimitSettings;
  readonly perKey: LimitSettings | undefined;
  readonly running: number;
  readonly waiting: number;
  readonly state: ObservableState<LimiterState>;
  /** How many `pause()` calls are not yet resumed. */
  pauses: number;
  /** Makes a pause last at least `ms` from now, or without `ms` ends it. */
  setPause(key: unknown, ms?: number): void;
  /** Gives one reading. */
  peek(weight: number, key: unknown): ObservableInput<LimiterReading>;
  places(): Place[];
  isInLine(place: Place): boolean;
  onRateChange(): void;
}

/** Stands for what an Observable emits, where the task returns none. */
interface NoObservable {
  readonly noObservable: true;
}

const runRules = { ...callRules, signal: aSignal };

const keyRules = { key: anything };

/** What a limiter shows, wherever it keeps its counts. */
export abstract class LimiterBase {
  /** Emits {@link LimiterState | the counts} when you subscribe, and again at each change. */
  readonly state$: Observable<LimiterState>;
  /** @internal */
  readonly [QUOTA]: Machine;
  /** @internal Its name. Vue would wrap an object without a tag in a proxy, which private fields do not pass. */
  declare readonly [Symbol.toStringTag]: string;

  /** @internal */
  protected constructor(name: string, machine: Machine) {
    this[Symbol.toStringTag] = name;
    this[QUOTA] = machine;
    this.state$ = machine.state.changes$.pipe(distinctUntilChanged(Object.is, JSON.stringify));
  }

  /** How many calls have been allowed to start, and have not ended. */
  get running(): number {
    return this[QUOTA].running;
  }

  /**
   * How many calls of `run` and `limitBy` are waiting, plus one for each pool that is waiting. A pool with
   * `limiterKey` adds one for each key. To count the values in a pool's queue, use a {@link Probe}.
   */
  get waiting(): number {
    return this[QUOTA].waiting;
  }

  /** How many calls may run at once. You can assign to it. Lowering it cancels nothing. */
  get concurrency(): number {
    return this[QUOTA].settings.concurrency;
  }

  set concurrency(concurrency: number) {
    check(this[Symbol.toStringTag], 'concurrency', concurrency, aLimit);
    const machine = this[QUOTA];
    machine.settings.concurrency = concurrency;
    machine.state.record();
    machine.drain();
  }

  /**
   * The rates, as a frozen array. You can assign new rates, which may differ only in their `limit`. A waiting
   * call that then weighs too much fails with a `RangeError`.
   *
   * ![A higher limit is assigned (+), and the call that waited starts at once.](../../docs/diagrams/Limiter-rate.svg)
   */
  get rate(): readonly Readonly<Rate>[] {
    return this[QUOTA].settings.rate;
  }

  set rate(given: Rate | readonly Rate[]) {
    const machine = this[QUOTA];
    const name = this[Symbol.toStringTag];
    const rate = checkRates(name, 'rate', given);
    if (rate.map(windowOf).join() !== this.rate.map(windowOf).join()) {
      throw new RangeError(
        `${name}: an assignment to rate may change only the limits. Keep each interval, weighted and from`,
      );
    }
    const hasFallen = rate.some(({ weighted, limit }, index) => weighted && limit < this.rate[index].limit);
    machine.settings.rate = rate;
    machine.onRateChange();
    if (hasFallen) {
      for (const place of machine.places())
        if (machine.isInLine(place) && machine.refusalOf(name, place.weight)) giveTurn(place);
    }
    machine.drain();
  }

  /**
   * Runs a task when the limits allow it, and counts it until its promise settles. For an Observable, use
   * {@link limitBy}.
   *
   * The task is called a microtask after the limiter has allowed it, in the caller's
   * [async context](../../docs/options.md#async-context). So a `pause()` inside one task does not stop others
   * that were allowed at the same moment. Set `concurrency` to limit how many that can be.
   *
   * @param task - A function that returns a promise or a value.
   * @param options - All are optional.
   * @returns A promise of the task's result.
   * @throws A `TypeError` or `RangeError` at the call, if an argument is invalid or `weight` is above a
   *   rate's `limit`.
   * @throws It rejects with a {@link CapacityError} if too many calls are waiting, and with a `TypeError` if
   *   the task returns an Observable.
   */
  run<R, Emitted = NoObservable>(
    task: (() => R | Observable<Emitted>) &
      ([Emitted, NoObservable] extends [NoObservable, Emitted]
        ? unknown
        : 'The task must return a promise or a value. For an Observable, use limitBy.'),
    options: RunOptions<Awaited<R>> = NO_OPTIONS,
  ): Promise<Awaited<R>> {
    check('Limiter.run', 'task', task, aFunction);
    const machine = this[QUOTA];
    return runTask(machine, task, checkCall('Limiter.run', machine, options, runRules)) as Promise<
      Awaited<R>
    >;
  }

  /**
   * Lets nothing start until you resume. Running work goes on. If you pause several times, you must resume
   * each pause.
   *
   * @returns The function that resumes. Calling it twice is safe.
   */
  pause(): () => void {
    const machine = this[QUOTA];
    let isPaused = true;
    machine.pauses++;
    machine.drain();
    return () => {
      if (isPaused) machine.pauses--;
      isPaused = false;
      machine.drain();
    };
  }

  /**
   * Lets nothing start for a while, as after a 429. Running work goes on, and the limits still apply
   * afterwards. It never shortens a pause that is under way.
   *
   * ![Nothing starts during a pause, and the rate still applies after it.](../../docs/diagrams/Limiter-pauseFor.svg)
   *
   * @param ms - How long to pause. A number below 0 counts as 0.
   * @param options - Give a `key` to pause only that key.
   */
  pauseFor(ms: number, options: { key?: unknown } = NO_OPTIONS): void {
    const machine = this[QUOTA];
    const caller = `${this[Symbol.toStringTag]}.pauseFor`;
    check(caller, 'ms', ms, aComputedWait);
    // As the callback of a `forEach` or `map`, it gets an index here.
    const { key } = Object(options) as { key?: unknown };
    inspector?.checkNames(caller, options, { key });
    machine.setPause(checkClaim(caller, machine, { key }, keyRules).key, ms);
    machine.drain();
  }

  /**
   * Ends a `pauseFor` now. It does not end a `pause()`.
   *
   * @param options - Give a `key` to end that key's pause. Without one, it ends only the pause of the whole
   *   limiter.
   */
  clearPause(options: { key?: unknown } = NO_OPTIONS): void {
    const machine = this[QUOTA];
    const caller = `${this[Symbol.toStringTag]}.clearPause`;
    machine.setPause(checkClaim(caller, machine, options, keyRules).key);
    machine.drain();
  }

  /**
   * Tells how long a call would have to wait, and changes nothing. Use it for a countdown, or for a
   * `Retry-After` header of your own: `const { wait } = await firstValueFrom(api.peek())`.
   *
   * ![During a pause of 9 ms, each peek (?) tells how many are left, until the pause is cleared (x).](../../docs/diagrams/Limiter-peek.svg)
   *
   * @param options - The `weight` of the call, which is 1 by default, and its `key`.
   * @returns An Observable that emits one {@link LimiterReading} and completes. A `Limiter` answers
   *   synchronously.
   */
  peek(options: { weight?: number; key?: unknown } = NO_OPTIONS): Observable<LimiterReading> {
    const machine = this[QUOTA];
    const caller = `${this[Symbol.toStringTag]}.peek`;
    const { weight = 1, key } = checkClaim(caller, machine, options, { weight: aWeight, key: anything });
    return defer(() => machine.peek(weight, key));
  }
}
