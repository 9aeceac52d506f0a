import type { Permit } from '../internal/quota.js';
import type { RateWindow, Share } from './rateWindow.js';

/** What a permit needs of the limiter that gave it. */
export interface Issuer {
  now(): number;
  onRelease(): void;
}

const NO_SHARES: Share[] = [];

/** One piece of work, as the windows of a `Limiter` count it. */
export class LocalPermit implements Permit {
  readonly #issuer: Issuer;
  readonly #shares: Share[];

  constructor(issuer: Issuer, windows: readonly RateWindow[], weight: number) {
    this.#issuer = issuer;
    this.#shares = windows.length > 0 ? windows.map((window) => window.admit(weight)) : NO_SHARES;
  }

  start(): void {
    for (const share of this.#shares) {
      if (share.window.from === 'start') share.window.expire(share, this.#issuer.now());
    }
  }

  reweigh(weight: number): void {
    for (const share of this.#shares) share.window.reweigh(share, weight);
  }

  // An unused permit counts as work that started and ended now, since an observer has seen it admitted.
  release(): void {
    for (const share of this.#shares) if (!share.hasExpiry) share.window.expire(share, this.#issuer.now());
    this.#issuer.onRelease();
  }
}
