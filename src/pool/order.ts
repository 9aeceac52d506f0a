import { Heap } from '../internal/collections/heap.js';
import { Queue } from '../internal/collections/queue.js';
import type { Backlog } from './backlog.js';
import { JobList } from './jobList.js';
import { byIndex, type PoolJob } from './poolJob.js';

/** Keeps the jobs that have had a slot and are not yet delivered, and says whose output may be passed on. */
export interface Order<T> {
  readonly size: number;
  /** How many more jobs it can take. */
  readonly room: number;
  add(job: PoolJob<T>): void;
  /** Whether the job's output goes straight to the subscriber. Else the job keeps it until its turn. */
  isLive(job: PoolJob<T>): boolean;
  /** The job has ended, and has output left. */
  onResult?(job: PoolJob<T>): void;
  /** The job that may pass on one result now, or else is cut off and has ended. */
  takeTurn(): PoolJob<T> | undefined;
  /** Whether `takeTurn` would give a job. Both let the oldest job go live once it has no output left. */
  hasTurn(): boolean;
  remove(job: PoolJob<T>): void;
  /** The value with this index will never be delivered. */
  cutAt?(index: number): void;
  /** Whether delivering the job would leave a gap in the output. */
  isCutOff(job: PoolJob<T>): boolean;
  /** All its jobs, if more of them are cut off than when it was last asked. */
  jobsAfterCut?(): PoolJob<T>[] | undefined;
  toArray(): PoolJob<T>[];
}

/** Output leaves as it comes. */
export class ArrivalOrder<T> implements Order<T> {
  readonly room = Infinity;
  readonly #jobs = new JobList<T>();
  readonly #results = new Queue<PoolJob<T>>();

  get size(): number {
    return this.#jobs.size;
  }

  add(job: PoolJob<T>): void {
    this.#jobs.push(job);
  }

  isLive(): boolean {
    return true;
  }

  onResult(job: PoolJob<T>): void {
    this.#results.push(job);
  }

  takeTurn(): PoolJob<T> | undefined {
    return this.hasTurn() ? this.#results.shift() : undefined;
  }

  hasTurn(): boolean {
    return this.#results.size > 0;
  }

  remove(job: PoolJob<T>): void {
    this.#jobs.remove(job);
  }

  isCutOff(): boolean {
    return false;
  }

  toArray(): PoolJob<T>[] {
    return this.#jobs.toArray();
  }
}

/** Output follows the input, and the oldest job streams live. It keeps at most `window` jobs. */
export class InputOrder<T> implements Order<T> {
  readonly #jobs = new JobList<T>();
  // The jobs that started after a younger one, because they waited for their key.
  #overtaken: Heap<PoolJob<T>> | undefined;
  readonly #window: number;
  readonly #backlog: Pick<Backlog<T>, 'peek'>;
  #live: PoolJob<T> | undefined;
  #cutoff = Infinity;
  #toldCutoff = Infinity;

  constructor(window: number, backlog: Pick<Backlog<T>, 'peek'>) {
    this.#window = window;
    this.#backlog = backlog;
  }

  get size(): number {
    return this.#jobs.size + (this.#overtaken?.size ?? 0);
  }

  get room(): number {
    return this.#window - this.size;
  }

  add(job: PoolJob<T>): void {
    const { last } = this.#jobs;
    if (last && job.index < last.index) (this.#overtaken ??= new Heap()).place(job, job.index);
    else this.#jobs.push(job);
  }

  isLive(job: PoolJob<T>): boolean {
    return job === this.#live;
  }

  takeTurn(): PoolJob<T> | undefined {
    const job = this.#oldest();
    if (!job) return undefined;
    if (this.isCutOff(job)) return job.hasEnded ? job : undefined;
    // A value that waits for its key is behind a job that is here, so only the backlog's next can be older.
    if (job !== this.#live && job.index > (this.#backlog.peek()?.index ?? Infinity)) return undefined;
    if (job.outputs > 0) return job;
    this.#live = job;
    return undefined;
  }

  hasTurn(): boolean {
    return !!this.takeTurn();
  }

  remove(job: PoolJob<T>): void {
    this.#jobs.remove(job);
    this.#overtaken?.remove(job);
    if (job === this.#live) this.#live = undefined;
  }

  cutAt(index: number): void {
    this.#cutoff = Math.min(this.#cutoff, index);
  }

  isCutOff(job: PoolJob<T>): boolean {
    return job.index > this.#cutoff;
  }

  jobsAfterCut(): PoolJob<T>[] | undefined {
    if (this.#toldCutoff === this.#cutoff) return undefined;
    this.#toldCutoff = this.#cutoff;
    return this.toArray();
  }

  toArray(): PoolJob<T>[] {
    return this.#jobs
      .toArray()
      .concat(this.#overtaken?.toArray() ?? [])
      .sort(byIndex);
  }

  #oldest(): PoolJob<T> | undefined {
    const { first } = this.#jobs;
    const overtaken = this.#overtaken?.peek();
    return overtaken && (!first || overtaken.index < first.index) ? overtaken : first;
  }
}
