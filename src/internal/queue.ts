const SMALLEST = 4;
// Below this size, giving memory back would cost more than it saves.
const KEPT = 64;

/** A first-in, first-out ring that grows and shrinks with what it holds. */
export class Queue<T> {
  size = 0;
  // The length is a power of two, so a mask wraps a position.
  #slots: (T | undefined)[] = new Array<T>(SMALLEST);
  #head = 0;

  push(item: T): void {
    if (this.size === this.#slots.length) this.#resize(this.size * 2);
    this.#slots[(this.#head + this.size++) & (this.#slots.length - 1)] = item;
  }

  /** The oldest item, or `undefined` when empty. */
  peek(): T | undefined {
    return this.#slots[this.#head];
  }

  /** Takes the oldest item. The queue must not be empty. */
  shift(): T {
    const slots = this.#slots;
    const item = slots[this.#head] as T;
    slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (slots.length - 1);
    if (--this.size * 8 < slots.length && slots.length > KEPT) this.#resize(slots.length / 4);
    return item;
  }

  /** Takes every item, oldest first. */
  drain(): T[] {
    return Array.from({ length: this.size }, () => this.shift());
  }

  #resize(length: number): void {
    const old = this.#slots;
    this.#slots = new Array<T>(length);
    for (let i = 0; i < this.size; i++) this.#slots[i] = old[(this.#head + i) & (old.length - 1)];
    this.#head = 0;
  }
}
