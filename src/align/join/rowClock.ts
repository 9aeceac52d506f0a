import { LinkedList } from '../../internal/collections/linkedList.js';
import type { PausableTimer } from '../../internal/time/pausableTimer.js';
import type { JoinItem } from './joinItem.js';

/** Times the values that start rows. Each list is in order of arrival, and so of deadline. */
export class RowClock {
  readonly #pushed = new LinkedList<JoinItem>();
  // The join chose to read these early, so their time counts only from when an awaited party last sent something.
  readonly #pulled = new LinkedList<JoinItem>();
  #progressAt = 0;

  constructor(
    private readonly timer: PausableTimer,
    private readonly timeout: number,
  ) {}

  add(item: JoinItem, wasPulled: boolean): void {
    item.arrivedAt = this.timer.now();
    item.wasPulled = wasPulled;
    (wasPulled ? this.#pulled : this.#pushed).push(item);
  }

  remove(item: JoinItem): void {
    (item.wasPulled ? this.#pulled : this.#pushed).remove(item);
  }

  /** A party that the join waits for has sent a value. */
  onProgress(): void {
    this.#progressAt = this.timer.now();
  }

  setTimer(): void {
    this.timer.set(Math.min(this.#deadlineOf(this.#pushed), this.#deadlineOf(this.#pulled)));
  }

  /** When the timer has rung: takes the values whose time is up. */
  takeExpired(): JoinItem[] {
    const now = this.timer.now();
    const expired: JoinItem[] = [];
    for (const list of [this.#pushed, this.#pulled]) {
      while (list.first && this.#deadlineOf(list) <= now) {
        expired.push(list.first);
        list.remove(list.first);
      }
    }
    return expired;
  }

  #deadlineOf(list: LinkedList<JoinItem>): number {
    const since = list.first?.arrivedAt ?? Infinity;
    return (list === this.#pulled ? Math.max(since, this.#progressAt) : since) + this.timeout;
  }
}
