import { LinkedList } from '../../internal/collections/linkedList.js';
import type { JoinItem } from './joinItem.js';

/** The values that are in force in one party of an as-of join. */
export interface KeptValues {
  /** The one with the lowest position. */
  readonly oldest: JoinItem | undefined;
  get(key: unknown): JoinItem | undefined;
  /** Gives the value that the new one supersedes. */
  put(item: JoinItem): JoinItem | undefined;
  removeOldest(): void;
  toArray(): JoinItem[];
}

/** For a join with no `key`. */
export class OneValue implements KeptValues {
  oldest: JoinItem | undefined;

  get(): JoinItem | undefined {
    return this.oldest;
  }

  put(item: JoinItem): JoinItem | undefined {
    const superseded = this.oldest;
    this.oldest = item;
    return superseded;
  }

  removeOldest(): void {
    this.oldest = undefined;
  }

  toArray(): JoinItem[] {
    return this.oldest ? [this.oldest] : [];
  }
}

export class ValuePerKey implements KeptValues {
  readonly #byKey = new Map<unknown, JoinItem>();
  // A Map has this order too, but finding its first entry after many deletions takes linear time.
  readonly #byPosition = new LinkedList<JoinItem>();

  get oldest(): JoinItem | undefined {
    return this.#byPosition.first;
  }

  get(key: unknown): JoinItem | undefined {
    return this.#byKey.get(key);
  }

  put(item: JoinItem): JoinItem | undefined {
    const superseded = this.#byKey.get(item.key);
    if (superseded) this.#byPosition.remove(superseded);
    this.#byKey.set(item.key, item);
    this.#byPosition.push(item);
    return superseded;
  }

  removeOldest(): void {
    const oldest = this.oldest!;
    this.#byKey.delete(oldest.key);
    this.#byPosition.remove(oldest);
  }

  toArray(): JoinItem[] {
    return this.#byPosition.toArray();
  }
}
