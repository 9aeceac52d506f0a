import type { JobLabel, PoolJob } from './poolJob.js';

/** The values that wait for a slot. Spawned ones are counted apart, because they are outside `capacity`. */
export interface Backlog<T> {
  readonly size: number;
  /** How many came from the source. */
  readonly fromSource: number;
  /** A backlog that can take out any of its jobs gives this one. */
  add(value: T, label?: JobLabel, isSpawned?: boolean): PoolJob<T> | void;
  /** The job that is next to start, of those that only lack a slot. A backlog that is kept in parts is told which. */
  peek(part?: object): PoolJob<T> | undefined;
  /** Takes that job, which keeps its key until `release`. */
  take(part?: object): PoolJob<T>;
  release?(job: PoolJob<T>): void;
  /** Takes out a job that will not start. A backlog whose `add` gives no job takes out its newest. */
  remove(job: PoolJob<T> | void): void;
  /** The oldest job that came from the source. */
  readonly oldest?: PoolJob<T>;
  takeAll(): PoolJob<T>[];
}
