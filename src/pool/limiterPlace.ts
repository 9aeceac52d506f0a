import { noop } from 'rxjs';
import { Place, type Permit, type Quota } from '../internal/quota.js';
import type { JobLabel } from './poolJob.js';

/** Whom a pool's place tells of what the limiter says. */
export interface PlaceOwner {
  onTurn(): void;
  fail(error: unknown): void;
}

// Work that is too heavy would wait for ever, so it is let through, and fails as it starts.
function refusedPermit(error: Error): Permit {
  const start = (): never => {
    throw error;
  };
  return { start, reweigh: noop, release: noop };
}

/** A pool's place in a limiter's line, which asks for one attempt after another. */
export class LimiterPlace extends Place {
  constructor(
    readonly quota: Quota,
    private readonly caller: string,
    private readonly owner: PlaceOwner,
    override readonly demand: () => number,
  ) {
    super();
  }

  /** Gives a permit for an attempt with this label, or waits in line for one. */
  ask({ priority, weight }: JobLabel): Permit | undefined {
    const refusal = this.quota.refusalOf(this.caller, weight, this.key);
    if (refusal) return refusedPermit(refusal);
    this.priority = priority;
    this.weight = weight;
    return this.quota.acquire(this);
  }

  leave(): void {
    this.quota.leave(this);
  }

  onTurn(): void {
    this.owner.onTurn();
  }

  onFailure(error: unknown): void {
    this.owner.fail(error);
  }
}
