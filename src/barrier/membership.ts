import type { Observable } from 'rxjs';
import type { Arrival } from '../internal/waiting.js';
import type { Patience } from './barrierMachine.js';

/** The method by which `awaitBarrier` joins. Registered, so that the CommonJS and ES module builds agree on it. */
export const JOIN: unique symbol = /* @__PURE__ */ Symbol.for('rxjs-barrier.join');

/** A pipeline's place at a CyclicBarrier or Phaser, for as long as it is subscribed. */
export interface Membership {
  arrive(patience: Patience): Observable<Arrival>;
  /** Breaks the barrier. */
  sourceFailed(error: unknown): void;
  leave(wasTurnedAway: boolean): void;
  /** Called once a `repeat` or `retry` has had its chance to take the place again. */
  review?(): void;
}

export interface Joinable {
  [JOIN](): Membership;
}
