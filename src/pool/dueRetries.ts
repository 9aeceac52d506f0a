import { Heap, type HeapNode } from '../internal/collections/heap.js';
import type { PoolJob } from './poolJob.js';

// A job's own node is in the pool's order.
interface Entry<T> extends HeapNode {
  readonly job: PoolJob<T>;
}

/** The jobs whose delay is over and whose next attempt is not admitted yet: by priority, and then by index. */
export class DueRetries<T> {
  readonly #entries = new Heap<Entry<T>>();

  get size(): number {
    return this.#entries.size;
  }

  add(job: PoolJob<T>): void {
    this.#entries.place({ rank: 0, order: job.index, heapIndex: -1, job }, 0 - job.label.priority);
  }

  peek(): PoolJob<T> | undefined {
    return this.#entries.peek()?.job;
  }

  shift(): void {
    this.#entries.remove(this.#entries.peek()!);
  }
}
