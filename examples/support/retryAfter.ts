/** An HTTP date in any of its three forms, all of which are UTC. The asctime form does not say so. */
function timeOf(date: string | null): number {
  if (!date || !/^[a-z]{3}.* \d\d:\d\d:\d\d/i.test(date)) return NaN;
  return Date.parse(/:\d\d \d{4}$/.test(date) ? `${date} GMT` : date);
}

/** The ms that an answer's `Retry-After` asks for, in seconds or as a date. `undefined` if it is absent or unreadable. */
export function readRetryAfter(headers: { get(name: string): string | null }): number | undefined {
  const text = headers.get('retry-after') ?? '';
  // A date is on the server's clock, which ours may be far from.
  const now = timeOf(headers.get('date')) || Date.now();
  // RFC 9110 has whole seconds, but servers send fractions too.
  const ms = /^\d+(\.\d+)?$/.test(text) ? Number(text) * 1000 : timeOf(text) - now;
  return Number.isFinite(ms) ? Math.max(ms, 0) : undefined;
}
