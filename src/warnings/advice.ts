// What to write in place of a name that is no option.

/** Our option, the function that takes it, and how it is written if its name does not say enough. */
type Counterpart = readonly [option: string, owner: string, usage?: string];

const RATE: Counterpart = ['rate', 'Limiter', 'rate: { limit, interval }'];
const RETRIES: Counterpart = ['retry', 'fanOut', 'retry: { count }'];
const BACKOFF: Counterpart = [
  'retry',
  'fanOut',
  'retry: { count, delay: backoff({ initial, factor, max, jitter }) }',
];
const DELAY: Counterpart = ['retry', 'fanOut', 'retry: { count, delay }'];

// The commonest names of p-queue, p-map, p-retry, Bottleneck and DataLoader, and ours where they do not belong.
const COUNTERPARTS = new Map<string, Counterpart>(
  Object.entries({
    maxConcurrent: ['concurrency', 'Limiter'],
    concurrency: ['concurrency', 'Limiter'],
    rate: RATE,
    interval: RATE,
    intervalCap: RATE,
    minTime: ['rate', 'Limiter', 'rate: { limit: 1, interval }'],
    reservoir: RATE,
    reservoirRefreshAmount: RATE,
    reservoirRefreshInterval: RATE,
    highWater: ['capacity', 'Limiter'],
    strategy: ['overflow', 'fanOut'],
    timeout: ['timeout', 'fanOut'],
    expiration: ['timeout', 'fanOut'],
    stopOnError: ['jobErrors', 'fanOut'],
    retry: RETRIES,
    retries: RETRIES,
    minTimeout: BACKOFF,
    maxTimeout: BACKOFF,
    factor: BACKOFF,
    randomize: BACKOFF,
    onFailedAttempt: DELAY,
    shouldRetry: ['retry', 'fanOut', 'retry: { count, when }'],
    maxRetryTime: ['deadline', 'fanOut'],
    maxBatchSize: ['maxSize', 'batchCalls'],
    batchScheduleFn: ['maxWait', 'batchCalls'],
  }),
);

const WITHOUT_COUNTERPART = new Map([
  ['autoStart', 'To start nothing yet, call pause() on a Limiter.'],
  ['cache', 'batchCalls caches nothing, so leave it out.'],
  ['cacheKeyFn', 'Keys compare as in a Map, so call with a string or a number.'],
]);

/** `prefix` is what stands before the names, as in `retry.`. */
export function adviceFor(name: string, known: string[], prefix: string): string {
  const counterpart = COUNTERPARTS.get(name);
  if (counterpart) {
    const [option, owner, usage = option] = counterpart;
    if (known.includes(option) || prefix.split(/\W/).includes(option)) return `Write ${usage} instead.`;
    return `Write ${usage} in the options of ${owner} instead.`;
  }
  const nearest = nearestTo(name, known);
  return (
    WITHOUT_COUNTERPART.get(name) ??
    (nearest ? `Did you mean ${prefix}${nearest}?` : `The options are ${known.join(', ')}.`)
  );
}

/** The option of which `name` looks like a slip of the hand. */
function nearestTo(name: string, known: string[]): string | undefined {
  const distances = known.map((option) => editDistance(name.toLowerCase(), option.toLowerCase()));
  const least = Math.min(...distances);
  return least <= (name.length > 4 ? 2 : 1) ? known[distances.indexOf(least)] : undefined;
}

/** Levenshtein's: the fewest letters to add, remove or change. */
function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, length) => length);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (const [j, letter] of to.split('').entries())
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (from[i] === letter ? 0 : 1)));
    above = row;
  }
  return above[to.length];
}
