import type { World } from './world.js';

/** Law 2: nobody starves behind an equal. Whoever starts ahead of a waiting equal does so once. */
export class Overtaking<Waiter> {
  readonly #passed = new Map<Waiter, Set<unknown>>();

  constructor(private readonly world: World) {}

  /** `runner` starts, while these equals could have. */
  note(runner: unknown, equals: Waiter[]): void {
    for (const waiter of equals) {
      const passed = this.#passed.get(waiter) ?? new Set();
      this.world.require(!passed.has(runner), 'nobody overtakes the same equal twice');
      this.#passed.set(waiter, passed.add(runner));
    }
  }

  /** The waiter has had its turn, or no longer wants one. */
  forget(waiter: Waiter): void {
    this.#passed.delete(waiter);
  }
}
