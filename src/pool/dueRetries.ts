import { Heap, HeapNode } from '../internal/collections/heap.js';
import type { PoolJob } from './poolJob.js';

// Below every order that counts a start.
const FIRST_RETRIES = Number.MIN_SAFE_INTEGER;

/** A job's place among the retries. Its own node is in the pool's order. */
class Turn<T> extends HeapNode {
  /** The values below this index were in the pool when its previous retry started. */
  passedBelow = 0;

  constructor(readonly job: PoolJob<T>) {
    super();
    this.order = FIRST_RETRIES + job.index;
  }
}

/**
 * The jobs whose delay is over and whose next attempt is not admitted yet. Among equal priorities a first retry goes
 * ahead, and a later one follows all that was waiting when the one before it started. So it overtakes nobody twice.
 */
export class DueRetries<T> {
  readonly #due = new Heap<Turn<T>>();
  readonly #turns = new WeakMap<PoolJob<T>, Turn<T>>();
  #starts = 0;

  get size(): number {
    return this.#due.size;
  }

  add(job: PoolJob<T>): void {
    this.#due.place(this.#turns.get(job) ?? new Turn(job), 0 - job.label.priority);
  }

  /** Which goes first: the next retry, or `queued`, which is the backlog's next job if that has a slot. */
  choose(queued: PoolJob<T> | undefined): PoolJob<T> | undefined {
    const turn = this.#due.peek();
    if (!turn || !queued) return turn?.job ?? queued;
    const lead = queued.label.priority - turn.job.label.priority;
    return lead > 0 || (lead === 0 && queued.index < turn.passedBelow) ? queued : turn.job;
  }

  /** The next retry is admitted, when `arrivals` values have come to the pool. */
  shift(arrivals: number): void {
    const turn = this.#due.peek()!;
    this.#due.remove(turn);
    turn.order = this.#starts++;
    turn.passedBelow = arrivals;
    this.#turns.set(turn.job, turn);
  }
}
