// Work that a limiter does not limit as its caller expects.
import type { Place } from '../internal/quota.js';
import type { Machine } from '../limit/limiterBase.js';
import type { LimitSettings } from '../limit/limitOptions.js';
import { checkKey } from './values.js';
import { warn } from './warn.js';

type Limits = Pick<Machine, 'settings' | 'perKey'>;

/** The options of a limiter's methods, of `limitBy` or of a pool. */
type Work = Partial<Record<'weight' | 'actualWeight' | 'key' | 'limiterKey' | 'concurrency', unknown>>;

export function hasLimits({ concurrency, rate }: LimitSettings): boolean {
  return concurrency < Infinity || rate.length > 0;
}

function isWeighted({ rate }: LimitSettings): boolean {
  // By index, since iterating over a frozen array is slow.
  for (let i = 0; i < rate.length; i++) if (rate[i].weighted) return true;
  return false;
}

export function checkClaim(caller: string, limits: Limits, work: Work): void {
  checkKey(caller, work.key);
  checkPoolKey(caller, limits, work);
  checkWeight(caller, limits, work);
}

/** Only a pool has a `concurrency`. Where all the limits are per key, `checkPlace` warns. */
function checkPoolKey(caller: string, { settings, perKey }: Limits, work: Work): void {
  if (!work.concurrency || !work.key || work.limiterKey) return;
  if (!perKey || !hasLimits(perKey) || !hasLimits(settings)) return;
  warn(
    caller,
    'key without limiterKey',
    () =>
      "the limiter does not see a pool's key, so its perKey limits do not apply to these jobs. " +
      'Write limiterKey in place of key. If that is what you mean, add limiterKey: () => undefined.',
  );
}

function checkWeight(caller: string, { settings, perKey }: Limits, work: Work): void {
  if (work.weight === undefined && !work.actualWeight) return;
  if (isWeighted(settings) || (perKey && isWeighted(perKey))) return;
  const name = work.weight === undefined ? 'actualWeight' : 'weight';
  warn(
    caller,
    name,
    () =>
      `${name} has no effect, because the limiter has no weighted rate. Write rate: { limit, interval, weighted: true } in its options.`,
  );
}

export function checkPlace({ settings, perKey }: Limits, { caller, key, demand }: Place): void {
  if (!perKey || key !== undefined || hasLimits(settings) || !hasLimits(perKey)) return;
  warn(caller, 'no key', () => {
    const giveKey = caller === 'batchCalls' ? 'Give' : `Set ${demand ? 'limiterKey' : 'key'}, or give`;
    return `work has no key, and all the limits of its limiter are per key, so nothing limits it. ${giveKey} the limiter a concurrency or rate outside perKey.`;
  });
}
