import {
  aBoolean,
  aCount,
  aFiniteDuration,
  anObject,
  aWeightLimit,
  check,
  oneOf,
} from '../internal/arguments/check.js';
import { Heap, HeapNode } from '../internal/collections/heap.js';

/** At most `limit` in any `interval` ms. */
export interface Rate {
  limit: number;
  interval: number;
  /** Work counts its weight instead of 1. Default: `false`. */
  weighted?: boolean;
  /** Work counts until `interval` ms after its `'start'` (default), or after its `'end'`. */
  from?: 'start' | 'end';
}

/** As the time until which work is blocked: it is not. No window or pause ends this early. */
export const NOT_BLOCKED = 0;

// Three weights of 0.1 add up to a little more than 0.3.
const ROUNDING = 1 + 1e-12;

const anEdge = /* @__PURE__ */ oneOf('start', 'end');

/** What one piece of work counts in one window. Once it is known when that stops, `rank` is that time. */
export class Share extends HeapNode {
  cost = 0;
  hasExpiry = false;

  constructor(readonly window: RateWindow) {
    super();
  }
}

/** The work that counts against one rate: a sliding window. */
export class RateWindow {
  readonly from: 'start' | 'end';
  readonly #limit: number;
  readonly #interval: number;
  readonly #isWeighted: boolean;
  // The shares that cost something, and whose start or end is no longer awaited.
  readonly #expiring = new Heap<Share>();
  #count = 0;
  #total = 0;

  constructor(name: string, rate: Rate) {
    check('Limiter', name, rate, anObject);
    const { limit, interval, weighted = false, from = 'start' } = rate;
    check('Limiter', `${name}.weighted`, weighted, aBoolean);
    check('Limiter', `${name}.limit`, limit, weighted ? aWeightLimit : aCount);
    check('Limiter', `${name}.interval`, interval, aFiniteDuration);
    check('Limiter', `${name}.from`, from, anEdge);
    this.#limit = limit;
    this.#interval = interval;
    this.#isWeighted = weighted;
    this.from = from;
  }

  get heaviest(): number {
    return this.#isWeighted ? this.#limit : Infinity;
  }

  /** When to ask again about a weight that does not fit now: `Infinity` if work has to start or end first. */
  blockedUntil(weight: number, now: number): number {
    const expiring = this.#expiring;
    for (let share; (share = expiring.peek()) && share.rank <= now;) this.#charge(share, 0);
    return this.#total + this.#costOf(weight) <= this.#limit * ROUNDING
      ? NOT_BLOCKED
      : (expiring.peek()?.rank ?? Infinity);
  }

  admit(weight: number): Share {
    const share = new Share(this);
    this.#charge(share, this.#costOf(weight));
    return share;
  }

  /** The share counts for one more interval. */
  expire(share: Share, now: number): void {
    share.hasExpiry = true;
    share.rank = now + this.#interval;
    this.#charge(share, share.cost);
  }

  /** A share whose time is up comes back only until the next question. */
  reweigh(share: Share, weight: number): void {
    if (this.#isWeighted) this.#charge(share, weight);
  }

  #charge(share: Share, cost: number): void {
    this.#count += Math.sign(cost) - Math.sign(share.cost);
    // Fractions would leave a residue.
    this.#total = this.#count > 0 ? this.#total + (cost - share.cost) : 0;
    share.cost = cost;
    if (cost === 0) this.#expiring.remove(share);
    else if (share.hasExpiry) this.#expiring.place(share, share.rank);
  }

  #costOf(weight: number): number {
    return this.#isWeighted ? weight : 1;
  }
}
