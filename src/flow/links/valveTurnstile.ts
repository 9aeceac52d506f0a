import type { Subscription } from 'rxjs';
import { currentContext, runIn, type Context } from '../../internal/context.js';
import type { ValveLike } from '../../internal/subscription/options.js';
import { Turnstile, type Producer } from './turnstile.js';

const turnstiles = /* @__PURE__ */ new WeakMap<ValveLike, ValveTurnstile>();

/** All the pulls of one valve watch it as one, so that an opening costs the same however many wait. */
class ValveTurnstile extends Turnstile {
  readonly #valve: ValveLike;
  // The live pulls that have had to wait, and where each last began to. Most will again, so the watch goes on between their waits.
  readonly #regulars = new Map<Producer, Context>();
  #watch: Subscription | undefined;

  constructor(valve: ValveLike) {
    super();
    this.#valve = valve;
  }

  get obstacle(): string | undefined {
    return this.#valve.open ? undefined : 'the valve';
  }

  override wait(producer: Producer): void {
    this.#regulars.set(producer, currentContext());
    super.wait(producer);
    // A valve that has failed already leaves a closed watch, which would tell no later pull.
    if (this.#watch && !this.#watch.closed) return;
    this.#watch = this.#valve.open$.subscribe({
      next: () => this.wake(),
      error: (error: unknown) => {
        for (const [regular, context] of this.#regulars) runIn(context, () => regular.fail!(error));
      },
    });
  }

  override leave(producer: Producer): void {
    super.leave(producer);
    if (!this.#regulars.delete(producer) || this.#regulars.size > 0) return;
    this.#watch?.unsubscribe();
    this.#watch = undefined;
  }

  protected override giveTurn(producer: Producer): void {
    runIn(this.#regulars.get(producer), () => producer.onTurn());
  }
}

export function turnstileOf(valve: ValveLike): Turnstile {
  let turnstile = turnstiles.get(valve);
  if (!turnstile) turnstiles.set(valve, (turnstile = new ValveTurnstile(valve)));
  return turnstile;
}
