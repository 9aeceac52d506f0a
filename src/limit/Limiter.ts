import { distinctUntilChanged, type Observable, type SchedulerLike } from 'rxjs';
import {
  aFiniteDuration,
  aFunction,
  aLimit,
  anObject,
  aScheduler,
  aSignal,
  check,
  checkOptions,
  NO_OPTIONS,
  type Rule,
} from '../internal/arguments/check.js';
import { QUOTA } from '../internal/quota.js';
import { LimiterMachine, type LimiterState } from './limiterMachine.js';
import { checkWeight, limitRules, type LimitByOptions } from './limitOptions.js';
import { RateWindow, type Rate } from './rateWindow.js';
import { runTask } from './runTask.js';

export interface LimiterOptions {
  /** The most work that runs at once. Default: `Infinity`. */
  concurrency?: number;
  /** A rate, or several that must all hold. */
  rate?: Rate | readonly Rate[];
  /** Where time comes from. Default: `asyncScheduler`. */
  scheduler?: SchedulerLike;
}

export interface RunOptions extends LimitByOptions {
  /** Gives up the wait, with the signal's reason. */
  signal?: AbortSignal;
}

const aRate: Rule = {
  allowed: '{ limit, interval }, or an array of those',
  accepts: (value) => Array.isArray(value) || anObject.accepts(value),
};
const rules = { concurrency: aLimit, rate: aRate, scheduler: aScheduler };
const runRules = { ...limitRules, signal: aSignal };

function windowsOf(rate: Rate | readonly Rate[]): RateWindow[] {
  if (!Array.isArray(rate)) return [new RateWindow('rate', rate as Rate)];
  return Array.from(rate, (each: Rate, index) => new RateWindow(`rate[${index}]`, each));
}

function isSameState(a: LimiterState, b: LimiterState): boolean {
  return a.running === b.running && a.waiting === b.waiting && a.concurrency === b.concurrency;
}

/**
 * One quota for any number of pipelines and promises: it decides when their work starts.
 * Use `paceStage` where one stream's values only have to be spaced out.
 *
 * @example
 * const api = new Limiter({ concurrency: 8, rate: { limit: 100, interval: 60_000 } });
 * ids$.pipe(fanOut((id) => load(id), { concurrency: 8, limiter: api }));
 * await api.run(() => fetch(url), { priority: 1 });
 */
export class Limiter {
  /** `running`, `waiting` and `concurrency` together: now, and then at each change. */
  readonly state$: Observable<LimiterState>;
  /** @internal */
  readonly [QUOTA]: LimiterMachine;

  constructor(options: LimiterOptions = NO_OPTIONS) {
    const { concurrency = Infinity, rate = [], scheduler } = checkOptions('Limiter', options, rules);
    this[QUOTA] = new LimiterMachine(concurrency, windowsOf(rate), scheduler);
    this.state$ = this[QUOTA].state.changes$.pipe(distinctUntilChanged(isSameState));
  }

  /** @internal Vue would wrap an object without a tag in a proxy, which private fields do not pass. */
  get [Symbol.toStringTag](): string {
    return 'Limiter';
  }

  /** How much work has been admitted and has not ended. */
  get running(): number {
    return this[QUOTA].running;
  }

  /** How many places in line are taken. A pool takes one, however long its backlog. */
  get waiting(): number {
    return this[QUOTA].waiting;
  }

  /** The most work that runs at once. Lowering it cancels nothing. */
  get concurrency(): number {
    return this[QUOTA].concurrency;
  }

  set concurrency(concurrency: number) {
    check('Limiter', 'concurrency', concurrency, aLimit);
    const machine = this[QUOTA];
    machine.concurrency = concurrency;
    machine.state.record();
    machine.drain();
  }

  /** Starts nothing until the returned function is called. Calling that twice is safe. */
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

  /** Starts nothing for `ms`. It never shortens a pause that is under way. */
  pauseFor(ms: number): void {
    check('Limiter.pauseFor', 'ms', ms, aFiniteDuration);
    this[QUOTA].pauseFor(ms);
    this[QUOTA].drain();
  }

  /** Calls `task` a microtask after it is admitted, and counts it until it settles. For an Observable, use `limitBy`. */
  run<R>(
    task: () => R extends Observable<unknown> ? never : R,
    options: RunOptions = NO_OPTIONS,
  ): Promise<Awaited<R>> {
    check('Limiter.run', 'task', task, aFunction);
    const { priority = 0, weight = 1, signal } = checkOptions('Limiter.run', options, runRules);
    checkWeight(this[QUOTA], 'Limiter.run', weight);
    return runTask(this[QUOTA], task, priority, weight, signal) as Promise<Awaited<R>>;
  }
}
