// Pipelines in which a linked pull leaves memory unbounded.
import { isMet } from '../flow/links/checkWay.js';
import type { Inlet } from '../internal/subscription/inlet.js';
import type { AnyStage } from '../internal/subscription/stage.js';
import type { Machine } from '../limit/limiterBase.js';
import { hasLimits } from './limiterUse.js';
import { warn } from './warn.js';

// By the observer of the inlet.
const watches = new WeakMap<object, CapacityWatch>();

export function checkLinks(pull: AnyStage, inlets: Inlet[]): void {
  for (const inlet of inlets) checkBounded(inlet);
  const first = inlets.find(isMet)!;
  const { capacity, overflow } = first.stage.options;
  if (capacity === undefined || overflow) return;
  let watch = watches.get(first.observer);
  if (!watch) watches.set(first.observer, (watch = new CapacityWatch(first, capacity)));
  pull.own({ unsubscribe: watch.addPull(inlets.slice(0, inlets.indexOf(first))) });
}

function checkBounded({ kind, stage, needs }: Inlet): void {
  if (kind !== 'source' || !needs || hasLimits((needs as Machine).settings)) return;
  if ((stage.options as { concurrency?: number }).concurrency !== Infinity) return;
  warn(
    stage.caller,
    'unbounded',
    () =>
      'nothing bounds the jobs that a pull starts here: concurrency is Infinity, and the limiter has no concurrency or rate outside perKey. ' +
      'If the keys differ, the whole input is read at once. Give the limiter a concurrency.',
  );
}

/** A linked operator never overflows. This tells when it should have, once its pulls and their values are gone. */
class CapacityWatch {
  #pulls = 0;
  #isWatching = false;
  // The operators that the last pull passed, for as long as they or this one may have values of it.
  #passed: Inlet[] | undefined;

  constructor(
    private readonly inlet: Inlet,
    private readonly capacity: number,
  ) {}

  /** Gives the function to call when that pull has ended. */
  addPull(passed: Inlet[]): () => void {
    this.#passed = passed;
    this.#pulls++;
    return () => {
      if (--this.#pulls > 0 || this.inlet.stage.closed) return;
      if (!this.#isWatching) this.#watch();
      this.#look();
    };
  }

  #watch(): void {
    this.#isWatching = true;
    this.inlet.link((present) => ({
      get isHeld() {
        return present!.isHeld;
      },
      update: () => {
        if (this.#pulls === 0) this.#look();
        present!.update();
      },
    }));
  }

  #look(): void {
    const { inlet, capacity } = this;
    const load = inlet.load();
    if (load === 0 && this.#passed?.every((before) => before.load() === 0)) this.#passed = undefined;
    if (this.#passed || load <= capacity) return;
    warn(
      inlet.stage.caller,
      'beyond capacity',
      () =>
        `more values wait than its capacity of ${capacity}. It was linked to a pull, so it keeps them all, and the source that came after the pull cannot be paused. ` +
        'Give that source an operator of its own, or let it follow a Valve that is the overflow here.',
    );
  }
}
