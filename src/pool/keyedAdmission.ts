import { Heap } from '../internal/collections/heap.js';
import { Admission, type Permits } from './admission.js';
import type { PoolJob } from './poolJob.js';
import type { RankedBacklog, Runnable } from './rankedBacklog.js';

/** The jobs of one limiter key that only the limiter holds back. */
interface Lane<T> {
  readonly runnable: Runnable<T>;
  readonly admission: Admission<T>;
}

/** Admission with a place at the limiter for each `limiterKey`, so that a key that must wait holds up no other. */
export class KeyedAdmission<T> extends Admission<T> {
  readonly #lanes = new Map<unknown, Lane<T>>();
  // The keys whose next job may have changed, or whose turn has come.
  readonly #changed = new Set<unknown>();
  readonly #laneOf: (job: PoolJob<T>) => Lane<T>;

  /** `placeOf` makes a key's place, which must call `onTurn` before it tells the pool of a turn. */
  constructor(backlog: RankedBacklog<T>, placeOf: (key: unknown, onTurn: () => void) => Permits) {
    super(backlog, Infinity);
    this.#laneOf = ({ label: { limiterKey: key } }) => {
      const onChange = (): unknown => this.#changed.add(key);
      onChange();
      if (!this.#lanes.has(key)) {
        const runnable: Runnable<T> = new Heap();
        this.#lanes.set(key, {
          runnable,
          admission: new Admission(backlog, Infinity, placeOf(key, onChange), runnable),
        });
      }
      return this.#lanes.get(key)!;
    };
    backlog.runnableOf = (job) => this.#laneOf(job).runnable;
  }

  override demand(): number {
    return this.#lanes.size;
  }

  override admit(): PoolJob<T> | undefined {
    for (const key of this.#changed) {
      const { admission } = this.#lanes.get(key)!;
      const job = admission.admit(Infinity);
      if (job?.retries === 0) this.slotsInUse++;
      if (job) return job;
      this.#changed.delete(key);
      if (admission.demand(1) === 0) this.#lanes.delete(key);
    }
    return undefined;
  }

  override retry(job: PoolJob<T>): void {
    this.#laneOf(job).admission.retry(job);
  }

  override close(): void {
    for (const { admission } of this.#lanes.values()) admission.close();
  }
}
