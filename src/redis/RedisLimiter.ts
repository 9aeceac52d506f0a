import type { Observable } from 'rxjs';
import { anObject, checkOptions, NO_OPTIONS } from '../internal/arguments/check.js';
import { LimiterBase, type LimiterReading } from '../limit/limiterBase.js';
import { checkLimits, limitRules, type LimitOptions } from '../limit/limitOptions.js';
import type { RedisClient } from './client.js';
import { checkKey } from './remoteKeys.js';
import { RemoteLimiter } from './remoteLimiter.js';
import { aLease, keyOf, type LeaseOptions } from './session.js';

/** The options of {@link RedisLimiter}. */
export interface RedisLimiterOptions extends LimitOptions, LeaseOptions {
  /**
   * Limits for each tenant, as `{ concurrency, rate, capacity }`. It works as in a {@link Limiter}. A key's
   * `concurrency`, rates and pause apply to all the processes together, and its `capacity` to this process
   * alone.
   *
   * - A key is a string or a finite number, and `1` is not the same as `'1'`. `undefined` means no key.
   *   Anything else is a `TypeError`, which is thrown at the call, or from `limiterKey` fails that job.
   * - **Do not use a secret as a key**, such as an API token. Keys appear in the names of Redis's keys, and
   *   in its messages.
   * - A key that is paused or at its limit delays no other key, in any process. Processes take turns at a
   *   key, and the keys of one process take turns too.
   * - `priority` decides which keys Redis is asked about first. If one reply allows several calls, one with a
   *   lower priority may start first.
   * - A waiting key causes no work on Redis until it may have room. A key that has no calls, no pause and
   *   nothing that counts against a rate is removed from Redis within `lease`.
   */
  perKey?: LimitOptions;
}

const CALLER = 'RedisLimiter';
const rules = { ...limitRules, lease: aLease, perKey: anObject };

/**
 * A {@link Limiter} that several processes share through Redis. All the processes that use the same name keep
 * to one `concurrency`, one set of rates and one `pauseFor`. Use it wherever a `Limiter` goes: with `run`,
 * {@link limitBy}, {@link fanOut} or {@link gather}.
 *
 * ![Two callers share one rate, and their calls start in the order in which they arrived.](../../docs/diagrams/Limiter.svg)
 *
 * @example
 * ```ts
 * import { Redis } from 'ioredis';
 * import { RedisLimiter } from 'rxjs-barrier/redis';
 *
 * const redis = new Redis(process.env.REDIS_URL!);
 * const api = new RedisLimiter(redis, 'billing-api', {
 *   rate: { limit: 100, interval: 60_000, from: 'end' },
 *   perKey: { concurrency: 2 },
 * });
 *
 * console.log(await api.run(async () => 'an invoice', { key: 'tenant-7' }));
 *
 * await api.close();
 * redis.disconnect();
 * ```
 *
 * ```text
 * an invoice
 * ```
 *
 * @see [Run as several processes](../../docs/redis.md), the guide, with what each failure does
 * @see {@link Limiter}, for one process
 * @remarks
 * | Applies to | What |
 * | --- | --- |
 * | all the processes together | `concurrency`, `rate` with its weights, `pauseFor` and `clearPause` |
 * | this process alone | `pause()`, `capacity`, `priority`, `running`, `waiting` and `state$` |
 *
 * **It is a quota, and not a lock.** If a process is frozen for longer than `lease`, others take its slots,
 * although its work may still be running.
 *
 * - Waiting processes take turns, and none starves, whatever its weights. If three processes wait, one
 *   turn takes a third of what is left of a rate. Free slots are divided in the same way, once a process has
 *   waited 100 ms.
 * - If a waiting process dies or freezes, the others wait for it for about a second, plus twice its round
 *   trip to Redis. They then go ahead. It keeps its place in the queue, in case it comes back.
 * - With `from: 'end'`, the server that you call sees no more than `limit` calls in any window, whatever the
 *   machines' clocks say. That is true as long as Redis keeps its data, and no call is cancelled or outlives
 *   its lease.
 * - Each process compares the shared count with its own `concurrency` and `limit`, so you can change those in
 *   a rolling deploy. Rates that differ in anything else are counted separately.
 * - `peek` sees the calls and pauses of all the processes, including all that this one did before. It takes a
 *   round trip, and fails if Redis has not answered within `lease`.
 * @category Limits
 */
export class RedisLimiter extends LimiterBase {
  readonly #remote: RemoteLimiter;

  /**
   * @param client - Your `ioredis` or `redis` client.
   * @param name - The same in every process. It must not be empty or contain braces.
   * @param options - All are optional.
   * @throws A `TypeError` or `RangeError` at the call, if an argument or option is invalid.
   */
  constructor(client: RedisClient, name: string, options: RedisLimiterOptions = NO_OPTIONS) {
    const key = keyOf(CALLER, 'limiter', client, name);
    const { lease = 10_000, perKey, ...limits } = checkOptions(CALLER, options, rules);
    const ofKeys = perKey && checkLimits(CALLER, perKey, 'perKey.');
    const remote = new RemoteLimiter(client, key, checkLimits(CALLER, limits), ofKeys, lease);
    super(CALLER, remote);
    this.#remote = remote;
  }

  // The machine hears of a peek only at the subscription, and a bad key must throw at the call.
  override peek(options: { weight?: number; key?: unknown } = NO_OPTIONS): Observable<LimiterReading> {
    const reading = super.peek(options);
    checkKey('RedisLimiter.peek', options.key);
    return reading;
  }

  /**
   * Closes the limiter. **Until you call it, the object keeps the process alive.** The calls that are waiting
   * fail with an `AbortError`, and a pending `pauseFor` or `clearPause` is still sent. The rates' counts and
   * the pauses stay on Redis. It does not close your client, and calling it twice is safe.
   *
   * @returns A promise that resolves when the running calls have ended. It waits at most `lease` ms for
   *   Redis, and not for the work of a job that a pool has cancelled.
   */
  close(): Promise<void> {
    return this.#remote.close();
  }
}
