import { Queue } from '../internal/collections/queue.js';
import type { DropReason } from '../internal/subscription/options.js';
import type { Stage } from '../internal/subscription/stage.js';
import type { Admission } from './admission.js';
import type { Backlog } from './backlog.js';
import type { Order } from './order.js';
import { byIndex, type JobLabel, type PoolJob, type Run } from './poolJob.js';
import type { SpawnBrake } from './spawnBrake.js';

/**
 * The one place that changes a job's state, and with it what the job has: its place in the backlog, its slot, its
 * permit and its turn in the output. Only `cancel` runs user code.
 */
export class Jobs<T> {
  /** Set once a job has spawned. */
  brake: SpawnBrake | undefined;
  /** Set if jobs can be taken out one by one. */
  withdrawals: { expire(): void; release(label: JobLabel): void } | undefined;
  /** How many of the jobs in the order never had a slot. */
  slotless = 0;
  readonly #stage: Pick<Stage<T, never>, 'queueDrop' | 'countDelivered'>;
  // Attempts start one by one from the run loop, and wait here for it.
  readonly #admitted = new Queue<PoolJob<T>>();

  constructor(
    stage: Pick<Stage<T, never>, 'queueDrop' | 'countDelivered'>,
    readonly backlog: Backlog<T>,
    readonly admission: Admission<T>,
    readonly order: Order<T>,
  ) {
    this.#stage = stage;
  }

  get isEmpty(): boolean {
    return this.backlog.size + this.order.size === 0;
  }

  get hasFreeSlot(): boolean {
    return this.admission.hasSlot && this.order.room > 0;
  }

  get hasAdmitted(): boolean {
    return this.#admitted.size > 0;
  }

  /** How many more jobs may take a slot. */
  #room(): number {
    return this.brake?.isOn ? 0 : this.order.room + this.slotless;
  }

  /** At most how many attempts only the limiter keeps from starting. */
  demand(): number {
    return this.admission.demand(this.#room());
  }

  /** Admits a job outside the run loop, which will start it. Returns whether there was one. */
  admitAhead(): boolean {
    this.withdrawals?.expire();
    const job = this.#admit();
    if (job) this.#admitted.push(job);
    return !!job;
  }

  /** The job whose attempt is to start now. */
  takeAdmitted(): PoolJob<T> | undefined {
    while (this.hasAdmitted) {
      const job = this.#admitted.shift();
      if (job.state === 'admitted') return job;
    }
    return this.#admit();
  }

  /** For a straight path, which knows that the backlog's next job has a slot and needs nothing else. */
  admitNext(): PoolJob<T> {
    const job = this.admission.takeSlot();
    job.state = 'admitted';
    this.order.add(job);
    return job;
  }

  begin(job: PoolJob<T>, run: Run, state: 'running' | 'recovering'): void {
    job.state = state;
    job.run = run;
  }

  /** Its attempt has failed, and it keeps its slot for the next. */
  delay(job: PoolJob<T>): void {
    job.state = 'delayed';
    job.retries++;
    this.admission.releasePermit(job);
  }

  endDelay(job: PoolJob<T>): void {
    job.state = 'due';
    this.admission.retry(job);
  }

  succeed(job: PoolJob<T>): void {
    job.state = 'done';
    this.withdrawals?.release(job.label);
    this.#vacate(job);
  }

  /** Drops a job that has failed. What it emitted before still leaves in its turn. */
  fail(job: PoolJob<T>): void {
    this.drop(job, 'error');
    this.#vacate(job);
  }

  /** From now on the job waits for nothing, and is not tried again. */
  takeOut(job: PoolJob<T>): void {
    const { state } = job;
    job.state = 'leaving';
    job.run?.clearAlarm();
    if (state === 'due') this.admission.cancelRetry(job);
    if (state !== 'queued') return;
    this.backlog.remove(job);
    this.order.add(job);
    this.slotless++;
    job.isSlotless = true;
  }

  /** Drops a job that will not finish, with its output. */
  withdraw(job: PoolJob<T>, reason: DropReason): void {
    const isInOrder = job.state !== 'queued';
    this.drop(job, reason);
    job.discardOutputs();
    if (isInOrder) this.#vacate(job);
  }

  /** The same, and if the pool is ordered, all that follows the job is cut off. */
  abandon(job: PoolJob<T>, reason: DropReason): void {
    this.order.cutAt?.(job.index);
    this.withdraw(job, reason);
  }

  /** Abandons every job that waits for an attempt. */
  halt(reason: DropReason): void {
    const between = this.order.toArray().filter(({ awaitsAttempt }) => awaitsAttempt);
    for (const job of between.concat(this.#closeAdmission()).sort(byIndex)) this.abandon(job, reason);
  }

  drop(job: PoolJob<T>, reason: DropReason): void {
    if (job.state !== 'dropped') this.#stage.queueDrop(job.value, reason);
    job.state = 'dropped';
    this.withdrawals?.release(job.label);
  }

  /** The job has ended and has no output left, so it leaves the pool. */
  retire(job: PoolJob<T>): void {
    this.order.remove(job);
    if (job.isSlotless) this.slotless--;
    if (job.state === 'done') this.#stage.countDelivered(1);
  }

  /** Cancels what runs, and gives the values that are neither delivered nor dropped, oldest first. */
  cancel(reason: unknown): T[] {
    const { order } = this;
    const unfinished = this.#closeAdmission();
    const started = order.toArray();
    for (const job of started) {
      order.remove(job);
      job.run?.cancel(reason);
      this.admission.releasePermit(job);
    }
    // Asked afterwards, because cancelling one job may complete another.
    for (const job of started) {
      if (job.state === 'dropped') continue;
      const isDelivered = job.run?.status === 'succeeded' && job.outputs === 0 && !order.isCutOff(job);
      if (isDelivered) this.#stage.countDelivered(1);
      else unfinished.push(job);
    }
    return unfinished.sort(byIndex).map(({ value }) => value);
  }

  #admit(): PoolJob<T> | undefined {
    const job = this.admission.admit(this.#room());
    if (!job) return void this.brake?.onNoStart(this);
    job.state = 'admitted';
    if (job.retries > 0) return job;
    this.order.add(job);
    this.brake?.onStart();
    return job;
  }

  /** Frees the slot of a job that has ended. */
  #vacate(job: PoolJob<T>): void {
    job.run?.clearAlarm();
    if (!job.isSlotless) this.admission.releaseSlot(job);
    if (job.outputs > 0) this.order.onResult?.(job);
    else if (job.state === 'dropped' || !this.order.isCutOff(job)) this.retire(job);
  }

  #closeAdmission(): PoolJob<T>[] {
    const queued = this.backlog.takeAll();
    this.admission.close();
    return queued;
  }
}
