// Powers of two, so that a mask wraps a position.
const SMALLEST_RING = 4;
const LARGEST_RING = 512;

interface Ring<T> {
  readonly slots: (T | undefined)[];
  head: number;
  size: number;
  next: Ring<T> | undefined;
}

function newRing<T>(length: number): Ring<T> {
  return { slots: new Array<T>(length), head: 0, size: 0, next: undefined };
}

/** First in, first out, in a chain of rings: growing copies nothing, and a ring is freed once it has been read. */
export class Queue<T> {
  size = 0;
  // Most queues hold one item at a time, so the oldest needs no ring.
  #oldest: T | undefined;
  #first: Ring<T> | undefined;
  #last: Ring<T> | undefined;

  push(item: T): void {
    if (this.size++ === 0) this.#oldest = item;
    else this.#store(item);
  }

  /** The oldest item, or `undefined` when empty. */
  peek(): T | undefined {
    return this.#oldest;
  }

  peekSecond(): T | undefined {
    return this.#first?.slots[this.#first.head];
  }

  /** Takes the oldest item. The queue must not be empty. */
  shift(): T {
    const item = this.#oldest as T;
    this.#oldest = --this.size > 0 ? this.#fetch() : undefined;
    return item;
  }

  /** Takes back the item that was pushed last. Once, since the rings are not linked backwards. */
  retract(): void {
    if (--this.size === 0) return (this.#oldest = undefined);
    const ring = this.#last!;
    ring.slots[(ring.head + --ring.size) & (ring.slots.length - 1)] = undefined;
  }

  /** Takes every item, oldest first. */
  takeAll(): T[] {
    const items: T[] = [];
    while (this.size > 0) items.push(this.shift());
    return items;
  }

  #store(item: T): void {
    let ring = (this.#last ??= this.#first = newRing<T>(SMALLEST_RING));
    if (ring.size === ring.slots.length) {
      ring = this.#last = ring.next = newRing(Math.min(ring.size * 2, LARGEST_RING));
    }
    ring.slots[(ring.head + ring.size++) & (ring.slots.length - 1)] = item;
  }

  #fetch(): T | undefined {
    const ring = this.#first!;
    const { slots, head } = ring;
    const item = slots[head];
    slots[head] = undefined;
    ring.head = (head + 1) & (slots.length - 1);
    if (--ring.size === 0 && ring.next) this.#first = ring.next;
    return item;
  }
}
