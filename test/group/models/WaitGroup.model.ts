import { pick } from '../../harness/commands.js';
import type { JobControls, JobEvent, JobKind } from '../../harness/jobs.js';
import { JobsModel } from '../../harness/jobsModel.js';
import type { Model } from '../../harness/suite.js';
import { describeError, Trace } from '../../harness/trace.js';

export interface GroupConfig {
  cancelOnError?: boolean;
}

/** `done`, `untrack` and `stopWaiting` count back from the latest, which may be over already. */
export interface GroupControls extends JobControls {
  add(): void;
  done(work: number): void;
  go(kind: JobKind): void;
  /** Starts a task that runs until the signal aborts, and then fails with its reason. */
  goUntilAborted(): void;
  /** Starts a loop whose last step gives `false`. */
  loop(kind: JobKind | 'boolean', steps: number): void;
  track(kind: JobKind): void;
  untrack(subscription: number): void;
  whenIdle(): void;
  wait(): void;
  stopWaiting(waiter: number): void;
  stop(grace: number | undefined): void;
  tick(): void;
}

export class GroupModel implements Model, GroupControls {
  readonly trace = new Trace();
  readonly #jobs = new JobsModel(this.trace, false);
  readonly #pending = new Set<string>();
  readonly #added: string[] = [];
  readonly #tracked: string[] = [];
  readonly #waiters: string[] = [];
  readonly #waiting = new Set<string>();
  #failures: unknown[] = [];
  #names = 0;
  #now = 0;
  #isAborted = false;
  #isStopped = false;
  #graceEndsAt = Infinity;

  constructor(private readonly config: GroupConfig) {}

  add(): void {
    this.#begin('added', (name) => this.#added.unshift(name));
  }

  done(position: number): void {
    this.#pending.delete(pick(this.#added, position)!);
  }

  go(kind: JobKind): void {
    this.#begin('task', (name) => this.#run(name, kind, () => this.#pending.delete(name)));
  }

  goUntilAborted(): void {
    this.#begin('obedient', () => {});
  }

  loop(kind: JobKind | 'boolean', steps: number): void {
    this.#begin('loop', (name) => {
      const repeat = (stepsLeft: number): void => {
        if (stepsLeft === 0 || this.#isAborted) return void this.#pending.delete(name);
        this.#run(name, kind === 'boolean' ? 'ends' : kind, () => repeat(stepsLeft - 1));
      };
      repeat(steps);
    });
  }

  track(kind: JobKind): void {
    const name = `tracked ${this.#names++}`;
    const end = (event: string) => {
      this.#pending.delete(name);
      this.trace.record(name, event);
    };
    this.#tracked.unshift(name);
    if (this.#isStopped) return end('error AbortError()');
    this.#pending.add(name);
    this.#jobs.start(name, kind, {
      next: (output) => this.trace.record(name, output),
      complete: () => end('complete'),
      error: (error) => end(`error ${describeError(error)}`),
    });
  }

  untrack(position: number): void {
    const name = pick(this.#tracked, position)!;
    this.#pending.delete(name);
    this.#jobs.cancel(name);
  }

  whenIdle(): void {
    this.#waiters.unshift(`waiter ${this.#names++}`);
    this.#waiting.add(this.#waiters[0]);
  }

  wait(): void {
    this.#waiting.add(`promise ${this.#names++}`);
  }

  stopWaiting(position: number): void {
    this.#waiting.delete(pick(this.#waiters, position)!);
  }

  stop(grace: number | undefined): void {
    this.#isStopped = this.#isAborted = true;
    this.#graceEndsAt = Math.min(this.#graceEndsAt, this.#now + (grace ?? Infinity));
    this.#waiting.add(`stop ${this.#names++}`);
  }

  tick(): void {
    this.#now++;
  }

  job(event: JobEvent, which: number | string): void {
    this.#jobs.act(event, which);
  }

  settle(): void {
    for (const name of this.#pending)
      if (this.#isAborted && name.startsWith('obedient')) this.#pending.delete(name);
    if (this.#pending.size > 0 && this.#graceEndsAt <= this.#now) this.#abandon();
    if (this.#pending.size > 0 || this.#waiting.size === 0) return;
    const errors = this.#failures.splice(0);
    this.#report(errors.length > 0 ? { name: 'AggregateError', errors } : undefined);
  }

  state(): object {
    const timers = Number(this.#pending.size > 0 && this.#graceEndsAt < Infinity);
    return { pending: this.#pending.size, aborted: this.#isAborted, timers, running: this.#jobs.names };
  }

  #begin(kind: string, start: (name: string) => void): void {
    const name = `${kind} ${this.#names++}`;
    if (this.#isStopped) return this.trace.record(name, 'refused');
    this.#pending.add(name);
    start(name);
  }

  #run(name: string, kind: JobKind, complete: () => void): void {
    this.#jobs.start(name, kind, {
      complete,
      error: (error) => {
        this.#failures.push(error);
        this.#isAborted ||= !!this.config.cancelOnError;
        this.#pending.delete(name);
      },
    });
  }

  #abandon(): void {
    const error = { name: 'DrainTimeoutError', abandoned: this.#pending.size };
    for (const name of this.#tracked) {
      if (this.#pending.has(name)) this.trace.record(name, `error ${describeError(error)}`);
    }
    this.#pending.clear();
    this.#jobs.cancelAll();
    this.#report(error);
  }

  #report(error: object | undefined): void {
    for (const name of this.#waiting) {
      for (const event of error ? [`error ${describeError(error)}`] : ['idle', 'complete']) {
        this.trace.record(name, event);
      }
    }
    this.#waiting.clear();
  }
}
