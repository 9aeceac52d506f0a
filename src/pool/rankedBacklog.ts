import { Heap, HeapNode } from '../internal/collections/heap.js';
import type { Backlog } from './backlog.js';
import { JobList } from './jobList.js';
import { PoolJob, type JobLabel } from './poolJob.js';

/** The jobs of one key. It ranks as its first waiting job does. */
class KeyGroup<T> extends HeapNode {
  running = 0;
  /** Its first job, while that has room to start. */
  ready: PoolJob<T> | undefined;
  readonly waiting = new Heap<PoolJob<T>>();
}

/** Groups that have a waiting job, and room for it. */
export type Runnable<T> = Heap<KeyGroup<T>>;

/** The highest priority first, ties by index, and no more than `perKey` jobs of one key at once. */
export class RankedBacklog<T> implements Backlog<T> {
  size = 0;
  #arrivals = 0;
  readonly #perKey: number;
  readonly #groups = new Map<unknown, KeyGroup<T>>();
  readonly #runnable: Runnable<T> = new Heap();
  /** Where a job stands once it has room. Whoever replaces this must say where to `peek` and `take`. */
  runnableOf: (job: PoolJob<T>) => Runnable<T> = () => this.#runnable;
  readonly #sourced = new JobList<T>();

  constructor(perKey: number) {
    this.#perKey = perKey;
  }

  get fromSource(): number {
    return this.#sourced.size;
  }

  get oldest(): PoolJob<T> | undefined {
    return this.#sourced.first;
  }

  peek(runnable = this.#runnable): PoolJob<T> | undefined {
    return runnable.peek()?.ready;
  }

  add(value: T, label?: JobLabel, isSpawned?: boolean): PoolJob<T> {
    const job = new PoolJob(value, this.#arrivals++, label);
    const { key, priority } = job.label;
    let group = this.#groups.get(key);
    if (!group) this.#groups.set(key, (group = new KeyGroup()));
    job.order = job.index;
    group.waiting.place(job, 0 - priority);
    if (!isSpawned) this.#sourced.push(job);
    this.size++;
    this.#update(job, 0);
    return job;
  }

  take(runnable?: Runnable<T>): PoolJob<T> {
    return this.remove(this.peek(runnable)!, 1);
  }

  release(job: PoolJob<T>): void {
    this.#update(job, -1);
  }

  takeAll(): PoolJob<T>[] {
    const jobs = Array.from(this.#groups.values()).flatMap(({ waiting }) => waiting.toArray());
    return jobs.map((job) => this.remove(job));
  }

  /** `starts` is 1 if the job leaves in order to run. */
  remove(job: PoolJob<T>, starts = 0): PoolJob<T> {
    this.#groups.get(job.label.key)!.waiting.remove(job);
    this.#sourced.remove(job);
    this.size--;
    this.#update(job, starts);
    return job;
  }

  /** Ranks the job's group anew, with `starts` more of it running. */
  #update({ label: { key } }: PoolJob<T>, starts: number): void {
    const group = this.#groups.get(key)!;
    const first = group.waiting.peek();
    group.running += starts;
    const ready = group.running < this.#perKey ? first : undefined;
    if (ready !== group.ready) {
      if (group.ready) this.runnableOf(group.ready).remove(group);
      group.ready = ready;
      if (ready) {
        group.order = ready.order;
        this.runnableOf(ready).place(group, ready.rank);
      }
    }
    if (!first && group.running === 0) this.#groups.delete(key);
  }
}
