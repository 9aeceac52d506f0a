import { Queue } from '../internal/collections/queue.js';
import type { Backlog } from './backlog.js';
import { PoolJob } from './poolJob.js';

/**
 * The backlog of a pool whose values all start, and in order: first come, first served. Only the first job is an
 * object, because one per waiting value would outlive young collections.
 */
export class FifoBacklog<T> implements Backlog<T> {
  size = 0;
  #arrivals = 0;
  #first: PoolJob<T> | undefined;
  readonly #later = new Queue<T>();
  // The indexes of the values that jobs have spawned.
  #spawned: Queue<number> | undefined;

  get fromSource(): number {
    return this.size - (this.#spawned?.size ?? 0);
  }

  add(value: T, _label?: unknown, isSpawned?: boolean): void {
    const index = this.#arrivals++;
    if (isSpawned) (this.#spawned ??= new Queue()).push(index);
    if (this.size++ === 0) this.#first = new PoolJob(value, index);
    else this.#later.push(value);
  }

  peek(): PoolJob<T> | undefined {
    return this.#first;
  }

  take(): PoolJob<T> {
    const job = this.#first!;
    if (this.#spawned?.peek() === job.index) this.#spawned.shift();
    this.#first = --this.size > 0 ? new PoolJob(this.#later.shift(), job.index + 1) : undefined;
    return job;
  }

  /** Only as the pool fails, since the value is only left uncounted. */
  remove(): void {
    this.size--;
  }

  takeAll(): PoolJob<T>[] {
    const jobs = [];
    while (this.size > 0) jobs.push(this.take());
    return jobs;
  }
}
