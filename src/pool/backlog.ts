import { Queue } from '../internal/queue.js';

/** A value that waits for a slot. */
export interface Entry<T> {
  readonly value: T;
  readonly index: number;
  readonly key: unknown;
}

/** The values that wait for a slot. Spawned ones are kept apart, because they are outside `capacity`. */
export interface Backlog<T> {
  /** How many came from the source. */
  readonly fromSource: number;
  /** The lowest index that only lacks a slot, or `Infinity`. */
  readonly firstRunnable: number;
  /** Whether a new value with this key would only lack a slot. */
  isFree(key: unknown): boolean;
  add(entry: Entry<T>, isSpawned: boolean): void;
  /** Takes the entry at `firstRunnable`, which keeps its key until `release`. */
  take(): Entry<T>;
  release(key: unknown): void;
  /** Takes the oldest entry that came from the source. */
  evict(): Entry<T>;
  drain(): Entry<T>[];
}

export function indexOf(entry: Entry<unknown> | undefined): number {
  return entry ? entry.index : Infinity;
}

/** The backlog of a pool without keys: first come, first served. */
export class PlainBacklog<T> implements Backlog<T> {
  readonly #sourced = new Queue<Entry<T>>();
  readonly #spawned = new Queue<Entry<T>>();

  get fromSource(): number {
    return this.#sourced.size;
  }

  get firstRunnable(): number {
    return indexOf(this.#next().peek());
  }

  isFree(): boolean {
    return true;
  }

  add(entry: Entry<T>, isSpawned: boolean): void {
    (isSpawned ? this.#spawned : this.#sourced).push(entry);
  }

  take(): Entry<T> {
    return this.#next().shift();
  }

  release(): void {}

  evict(): Entry<T> {
    return this.#sourced.shift();
  }

  drain(): Entry<T>[] {
    return this.#sourced.drain().concat(this.#spawned.drain());
  }

  #next(): Queue<Entry<T>> {
    const spawned = this.#spawned.peek();
    return spawned && spawned.index < indexOf(this.#sourced.peek()) ? this.#spawned : this.#sourced;
  }
}
