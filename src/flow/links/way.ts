// The one place that leans on RxJS's internals: `Subscriber.destination`, the observer that a subscriber passes values to.
import { INLET, type HasInlet, type Inlet } from '../../internal/subscription/inlet.js';

/** One of our operators on a pull's way, and the observer by which the way enters it. */
export interface Stop {
  readonly observer: object;
  readonly inlet: Inlet;
}

type Step = Partial<HasInlet> & { readonly destination?: Step | null };

/** Our operators downstream of `subscriber`, the nearest first, up to an observer that leads nowhere. */
export function wayFrom(subscriber: object): Stop[] {
  const way: Stop[] = [];
  for (let step: Step | null | undefined = subscriber; step;) {
    const inlet: Inlet | undefined = step[INLET]?.();
    if (inlet) way.push({ observer: step, inlet });
    step = inlet ? inlet.outlet : step.destination;
  }
  return way;
}
