import { Heap, HeapNode } from '../internal/collections/heap.js';
import { Admission } from './admission.js';
import type { LimiterPlace } from './limiterPlace.js';
import type { PoolJob } from './poolJob.js';
import type { RankedBacklog, Runnable } from './rankedBacklog.js';

/** The jobs of one limiter key that only the limiter holds back. Its `order` is when it was made or last started one. */
class KeyLane<T> extends HeapNode {
  readonly runnable: Runnable<T> = new Heap();
  admission!: Admission<T>;
  /** It was held back, and may now wait at the limiter for one start, ahead of the keys that still are. */
  isLetIn = false;

  constructor(readonly key: unknown) {
    super();
  }
}

/**
 * Admission with a place at the limiter for each `limiterKey`, so that a key that must wait holds up no other.
 *
 * While the pool has no room, a key whose turn comes leaves the limiter's line, and is held back here. To bring them all
 * back for one start would take linear time. So a scout waits in line for them, and at each of its turns lets a few in.
 */
export class KeyedAdmission<T> extends Admission<T> {
  readonly #lanes = new Map<unknown, KeyLane<T>>();
  // The lanes whose next job may have changed, or whose turn has come.
  readonly #changed = new Set<KeyLane<T>>();
  // In the order in which the limiter would have served them.
  readonly #heldBack = new Heap<KeyLane<T>>();
  readonly #scout: LimiterPlace;
  // How many the scout's next turn lets in. It doubles for as long as the pool has room.
  #intake = 1;
  #turns = 0;
  readonly #laneOf: (job: PoolJob<T>) => KeyLane<T>;

  /** `placeOf` makes a key's place, which must call `onTurn` before it tells the pool of a turn. */
  constructor(backlog: RankedBacklog<T>, placeOf: (key: unknown, onTurn: () => void) => LimiterPlace) {
    super(backlog, Infinity);
    this.#scout = placeOf(undefined, () => {
      this.#scout.leave();
      this.#letIn();
    });
    this.#laneOf = ({ label: { limiterKey: key } }) => {
      const lane = this.#lanes.get(key) ?? new KeyLane<T>(key);
      if (!lane.admission) {
        const place = placeOf(key, () => this.#changed.add(lane));
        lane.admission = new Admission(backlog, Infinity, place, lane.runnable);
        lane.order = this.#turns++;
        this.#lanes.set(key, lane);
      }
      this.#changed.add(lane);
      return lane;
    };
    backlog.runnableOf = (job) => this.#laneOf(job).runnable;
  }

  override demand(): number {
    return this.#lanes.size;
  }

  override admit(room: number): PoolJob<T> | undefined {
    if (room === 0) this.#intake = 1;
    const job = this.#admitChanged(room);
    if (job) return job;
    const next = room > 0 && this.#heldBack.peek();
    if (next) this.#scout.awaitTurn(0 - next.rank);
    else this.#scout.leave();
    return undefined;
  }

  override retry(job: PoolJob<T>): void {
    this.#laneOf(job).admission.retry(job);
  }

  override cancelRetry(job: PoolJob<T>): void {
    this.#laneOf(job).admission.cancelRetry(job);
  }

  override close(): void {
    for (const { admission } of this.#lanes.values()) admission.close();
    this.#scout.leave();
  }

  #admitChanged(room: number): PoolJob<T> | undefined {
    const heldBack = this.#heldBack;
    for (const lane of this.#changed) {
      const mayStart = room > 0 && (lane.isLetIn || heldBack.size === 0);
      const job = lane.admission.admit(mayStart ? Infinity : 0);
      this.#changed.delete(lane);
      heldBack.remove(lane);
      lane.isLetIn &&= mayStart && !job;
      if (job) {
        if (job.retries === 0) this.slotsInUse++;
        lane.order = this.#turns++;
        this.#changed.add(lane);
        return job;
      }
      if (lane.admission.demand(1) === 0) this.#lanes.delete(lane.key);
      else if (!mayStart && lane.runnable.size > 0) heldBack.place(lane, lane.runnable.peek()!.rank);
    }
    return undefined;
  }

  #letIn(): void {
    for (let count = this.#intake, lane; count > 0 && (lane = this.#heldBack.peek()); count--) {
      this.#heldBack.remove(lane);
      lane.isLetIn = true;
      this.#changed.add(lane);
    }
    this.#intake *= 2;
  }
}
