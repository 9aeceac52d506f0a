import { Observable, Subscriber, type MonoTypeOperatorFunction } from 'rxjs';
import { check, checkOptions, NO_OPTIONS } from '../internal/arguments/check.js';
import { aLimiter, Place, quotaOf, type LimiterLike, type Quota } from '../internal/quota.js';
import { INLET, type HasInlet, type Inlet } from '../internal/subscription/inlet.js';
import { rejectSubscriber, shielded } from '../internal/subscription/teardown.js';
import { checkWeight, limitRules, type LimitByOptions } from './limitOptions.js';

/**
 * Subscribes to its source once `limiter` admits it, and counts there until that subscription ends.
 * Use `fanOut`'s `limiter` for a stream of jobs, and `limiter.run` for a promise.
 *
 * @example
 * http.get('/orders').pipe(limitBy(api, { priority: 1 }), retry(3));
 */
export function limitBy<T>(
  limiter: LimiterLike,
  options: LimitByOptions = NO_OPTIONS,
): MonoTypeOperatorFunction<T> {
  check('limitBy', 'limiter', limiter, aLimiter);
  const { priority = 0, weight = 1 } = checkOptions('limitBy', options, limitRules);
  const quota = quotaOf(limiter)!;
  checkWeight(quota, 'limitBy', weight);
  return (source) =>
    new Observable<T>((subscriber) => {
      const call = new SubscribeCall(quota, source, subscriber);
      call.priority = priority;
      call.weight = weight;
      subscriber.add(call);
      call.onTurn();
      quota.drain();
    });
}

/** A subscription that waits for its turn. */
class SubscribeCall<T> extends Place {
  constructor(
    private readonly quota: Quota,
    private readonly source: Observable<T>,
    private readonly subscriber: Subscriber<T>,
  ) {
    super();
  }

  onTurn(): void {
    const { quota, subscriber } = this;
    // A teardown before ours may give the turn to a subscriber that is leaving.
    if (subscriber.closed) return quota.leave(this);
    const permit = quota.acquire(this);
    if (!permit) return;
    permit.start();
    shielded(() => this.source.subscribe(new LimitedSubscriber(subscriber, quota)));
    // Added last, so that the source has been torn down by the time the next work starts.
    subscriber.add(() => {
      permit.release();
      quota.drain();
    });
  }

  onFailure(error: unknown): void {
    rejectSubscriber(this.subscriber, error);
  }

  unsubscribe(): void {
    this.quota.leave(this);
    this.quota.drain();
  }
}

/** Tells a pull in the source under which limiter it runs. */
class LimitedSubscriber<T> extends Subscriber<T> implements HasInlet {
  constructor(
    private readonly outlet: Subscriber<T>,
    private readonly quota: Quota,
  ) {
    super(outlet);
  }

  [INLET](): Inlet {
    return { outlet: this.outlet, runsUnder: this.quota };
  }
}
