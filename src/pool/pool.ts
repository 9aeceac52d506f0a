import type { ObservableInput, Subscriber } from 'rxjs';
import type { Failure } from '../internal/errors.js';
import { quotaOf, type Quota } from '../internal/quota.js';
import type { Inlet } from '../internal/subscription/inlet.js';
import { asKey } from '../internal/subscription/keys.js';
import { whenNotified } from '../internal/subscription/notifiers.js';
import { rejectOverflow } from '../internal/subscription/overflow.js';
import { Source } from '../internal/subscription/source.js';
import { Stage, type Operator } from '../internal/subscription/stage.js';
import { alarmClock, type Alarm, type Deadlines } from '../internal/time/deadlines.js';
import { Admission } from './admission.js';
import { Attempt } from './attempt.js';
import type { Backlog } from './backlog.js';
import { startGrace } from './grace.js';
import { Jobs } from './jobs.js';
import { KeyedAdmission } from './keyedAdmission.js';
import { LimiterPlace, type PlaceOwner } from './limiterPlace.js';
import { ArrivalOrder, InputOrder } from './order.js';
import type { JobLabel, PoolJob } from './poolJob.js';
import type { PoolSettings } from './poolOptions.js';
import type { RankedBacklog } from './rankedBacklog.js';
import { giveUp, retryOrGiveUp, type RetryHost } from './retry.js';
import { SpawnBrake } from './spawnBrake.js';
import { Stopping, type JobFailure } from './stopping.js';
import { passResult, startAtOnce } from './straightPath.js';
import { Withdrawals } from './withdrawals.js';

/** The coordinator of a pool. It takes values in, starts the attempts that `Jobs` admits, and emits what they give. */
export class Pool<T> implements Operator<T>, RetryHost<T>, PlaceOwner {
  readonly stage: Stage<T, unknown, PoolSettings<T>>;
  readonly quota: Quota | undefined;
  readonly jobs: Jobs<T>;
  readonly stopping: Stopping;
  /** Whether a linked pull has fed one of its jobs. */
  hasJobPulls = false;
  readonly #source: Source<T, JobLabel | undefined>;
  readonly #withdrawals: Withdrawals<T> | undefined;
  // It has no limiter or labels, and no job has spawned or failed. Only then does it take the straight paths.
  #isPlain: boolean;
  #alarms: Deadlines<Alarm> | undefined;

  constructor(
    subscriber: Subscriber<unknown>,
    source: ObservableInput<T>,
    caller: string,
    settings: PoolSettings<T>,
    backlog: Backlog<T>,
    select?: (value: T) => JobLabel,
  ) {
    const { concurrency, ordered, lookahead = concurrency, limiter, limiterKey } = settings;
    this.stage = new Stage(this, subscriber, caller, settings);
    const quota = (this.quota = quotaOf(limiter));
    const admission = limiterKey
      ? new KeyedAdmission(
          backlog as RankedBacklog<T>,
          (key, onTurn) => new LimiterPlace(quota!, this, key, onTurn),
        )
      : new Admission(backlog, concurrency, quota && new LimiterPlace(quota, this));
    const order = ordered ? new InputOrder(concurrency + lookahead, backlog) : new ArrivalOrder<T>();
    this.jobs = new Jobs(this.stage, backlog, admission, order);
    this.#isPlain = !quota && !select;
    this.stopping = new Stopping(this.stage);
    const withdrawals = (settings.cancelOn || settings.deadline) && new Withdrawals(this);
    this.#withdrawals = this.jobs.withdrawals = withdrawals;
    const ask = withdrawals ? (value: T): JobLabel => withdrawals.ask(value, select!(value)) : select;
    this.#source = new Source<T, JobLabel | undefined>(this, source, ask);
  }

  get load(): number {
    return this.jobs.backlog.fromSource + this.jobs.slotless;
  }

  /** Timeouts, delays and the grace, on one timer. */
  get alarms(): Deadlines<Alarm> {
    return (this.#alarms ??= alarmClock(this.stage.options.scheduler));
  }

  traits(): Partial<Inlet> {
    const { quota, stage } = this;
    return { spawns: true, needs: quota, hasEndlessSlots: !quota && stage.options.concurrency === Infinity };
  }

  start(): void {
    const { stop } = this.stage.options;
    if (stop) whenNotified(this.stage, stop, () => this.#stop());
    this.#source.subscribe();
  }

  /** The one way in. Admitting runs no user code, so a value counts against `capacity` only if it has to wait. */
  accept(value: T, label: JobLabel | undefined, isSpawned?: boolean): void {
    const { stage, jobs } = this;
    const { haltReason } = this.stopping;
    if (haltReason) {
      this.#withdrawals?.release(label!);
      return stage.drop(value, haltReason);
    }
    const isPlain = this.#isPlain;
    const mayStart = !isSpawned && (!isPlain || jobs.hasFreeSlot);
    if (mayStart && isPlain && stage.isAtRest) return stage.bypassLoop(startAtOnce, this, value);
    if (label) {
      asKey(stage, label.key);
      asKey(stage, label.limiterKey);
    }
    // A slot that is free already goes to a value that was waiting, even if a handler feeds a more urgent one.
    if (mayStart) while (jobs.backlog.size > 0 && jobs.admitAhead());
    const job = jobs.backlog.add(value, label, isSpawned);
    this.#withdrawals?.add(job!);
    if (mayStart) jobs.admitAhead();
    if (jobs.backlog.fromSource > this.#source.limit) this.#overflow(value, job);
    else if (!isSpawned && !jobs.hasAdmitted && !this.quota && !this.#withdrawals) return;
    stage.drain();
  }

  drainLoop(): void {
    const { stage, jobs } = this;
    while (stage.goesOn()) {
      if (this.#withdrawals?.step() || this.#passOutput()) continue;
      const job = jobs.takeAdmitted();
      if (!job) break;
      this.#startAttempt(job);
    }
    stage.reportDrops();
    if (this.hasJobPulls) for (const { run } of jobs.order.jobsAfterCut?.() ?? []) run?.hold?.update();
    if (this.#source.done && jobs.isEmpty) this.stopping.conclude();
  }

  // Outside the run loop, so that the limiter can start this pool's attempts in turn with others'.
  afterDrain(): void {
    this.quota?.drain();
  }

  onOutput(job: PoolJob<T>, value: unknown): void {
    const { order } = this.jobs;
    // The cleanup runs teardowns before it cancels jobs, and output that those cause reaches nobody.
    if (order.isLive(job) && !this.stage.closed) return this.stage.emit(value, 0);
    if (!order.isCutOff(job)) job.addOutput(value);
    job.run!.hold?.update();
  }

  onSpawn(value: T, isParentRunning: boolean): void {
    const { stage } = this;
    const { isStopped, haltReason } = this.stopping;
    this.#isPlain = false;
    this.jobs.brake ??= new SpawnBrake(stage);
    if (isParentRunning && !isStopped && !haltReason && !stage.closed) return this.#source.next(value, true);
    stage.countTaken();
    stage.drop(value, (isParentRunning && haltReason) || 'cancelled');
  }

  onSuccess(job: PoolJob<T>): void {
    if (this.stage.closed) return;
    this.jobs.succeed(job);
    if (!this.#isPlain || !this.jobs.isEmpty || this.#source.done) this.stage.drain();
  }

  onResult(job: PoolJob<T>, value: unknown): void {
    const { stage } = this;
    if (this.#isPlain && stage.isAtRest && this.jobs.order.isLive(job))
      return stage.bypassLoop(passResult, this, job, value);
    job.addOutput(value);
    this.onSuccess(job);
  }

  onFailure(attempt: Attempt<T>, error: unknown): void {
    this.#isPlain = false;
    this.stage.heedSignal();
    retryOrGiveUp(this, attempt, error);
  }

  failJob(job: PoolJob<T>, failure: JobFailure): void {
    const { stage, jobs, stopping } = this;
    const { jobErrors } = stage.options;
    if (jobErrors === 'collect') {
      stopping.collect(job.index, failure.error);
      jobs.fail(job);
      return stage.reportDrops();
    }
    stopping.failure ??= failure;
    if (jobErrors !== 'settle') return stopping.conclude();
    jobs.abandon(job, 'error');
    // Once is enough, and looking at every job after each failure would take quadratic time.
    if (stopping.failure !== failure) return;
    jobs.halt((stopping.haltReason = 'error'));
    this.#source.complete();
  }

  finalError(error: unknown, isOurs: boolean): unknown {
    return this.stopping.finalError(error, isOurs);
  }

  cancel(failure: Failure | undefined): T[] {
    this.#alarms?.takeAll();
    this.#withdrawals?.close();
    return this.jobs.cancel(failure?.error);
  }

  afterEnd(): void {
    this.afterDrain();
  }

  #overflow(value: T, newest: PoolJob<T> | void): void {
    const { stage, jobs } = this;
    const job = stage.options.overflow === 'dropOldest' ? jobs.backlog.oldest : newest;
    jobs.backlog.remove(job);
    this.#withdrawals?.release(job!.label);
    if (!rejectOverflow(stage, value)) stage.drop(job!.value, 'overflow');
  }

  #startAttempt(job: PoolJob<T>): void {
    try {
      job.permit?.start();
    } catch (error) {
      return giveUp(this, job, { error, isOurs: false });
    }
    new Attempt(this, job).start();
  }

  /** Emits the result whose turn has come, or drops a job that is cut off. Returns whether there was either. */
  #passOutput(): boolean {
    const { jobs } = this;
    const job = jobs.order.takeTurn();
    if (!job) return false;
    if (jobs.order.isCutOff(job)) {
      jobs.drop(job, this.stopping.haltReason!);
      jobs.retire(job);
    } else {
      const value = job.takeOutput();
      // With its last value a job is delivered, before the subscriber hears, so `take(1)` does not drop what it took.
      if (job.outputs === 0 && job.hasEnded) jobs.retire(job);
      this.stage.emit(value, 0);
      if (job.outputs === 0) job.run!.hold?.update();
    }
    return true;
  }

  #stop(): void {
    const { stage, stopping } = this;
    stopping.isStopped = true;
    if (stage.options.onStop === 'drop') this.jobs.halt((stopping.haltReason ??= 'cancelled'));
    this.#source.complete();
    if (!stage.closed) startGrace(this, stopping);
  }
}
