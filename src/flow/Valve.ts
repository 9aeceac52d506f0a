import { Observable } from 'rxjs';

/**
 * Backpressure for a pipeline: open while nobody holds it. A stage with `overflow: valve` holds it while full,
 * and `pull` reads only while it is open. Use one valve per pipeline.
 *
 * @example
 * const valve = new Valve();
 * pull(lines, valve).pipe(fanOut(save, { concurrency: 8, capacity: 16, overflow: valve }));
 */
export class Valve {
  #holders = 0;
  readonly #watchers = new Set<() => void>();

  /** Whether the valve is open: now, and then at each change. */
  readonly open$: Observable<boolean> = new Observable((subscriber) => {
    let told: boolean | undefined;
    let depth = 0;
    // A source that resumes inside its handler must hear "shut" at once; "open" waits, so it needs no stack.
    const watcher = (): void => {
      while (told !== this.open && !(depth > 0 && this.open)) {
        depth++;
        subscriber.next((told = this.open));
        depth--;
      }
    };
    this.#watchers.add(watcher);
    subscriber.add(() => this.#watchers.delete(watcher));
    watcher();
  });

  /** @internal Vue would wrap an object without a tag in a proxy, which private fields do not pass. */
  get [Symbol.toStringTag](): string {
    return 'Valve';
  }

  get open(): boolean {
    return this.#holders === 0;
  }

  /** Shuts the valve until the returned function is called. Calling that twice is safe. */
  hold(): () => void {
    let isHeld = true;
    if (++this.#holders === 1) this.#announce();
    return () => {
      if (!isHeld) return;
      isHeld = false;
      if (--this.#holders === 0) this.#announce();
    };
  }

  #announce(): void {
    for (const watcher of this.#watchers) watcher();
  }
}
