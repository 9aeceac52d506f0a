// Decimal times, without the rounding of floating point.
const DECIMAL = /^([+-]?)(?=\.?\d)(\d{0,30})(?:\.(\d{0,60}))?(?:e([+-]?\d{1,2}))?$/i;

/** Each unit, as a power of ten of nanoseconds. */
export const UNITS = { s: 9, ms: 6, us: 3, ns: 0 };
export type Unit = keyof typeof UNITS;

const SECOND = 10n ** 9n;
// From 1973 to 2286. The range is narrower than the 1,000 between two units, so a time is a date in at most one.
const [EARLIEST_DATE, LATEST_DATE] = [10n ** 8n * SECOND, 10n ** 10n * SECOND];
// Cameras are far faster. Frames that seem further apart are more likely counted in a smaller unit.
const LONGEST_GAP = 5n * SECOND;

export function isTime(text: string): boolean {
  return DECIMAL.test(text);
}

/** A time as it was written, to the nearest nanosecond. */
export function toNanoseconds(time: string, unit: Unit): bigint {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(time)!;
  const shift = BigInt(Number(exponent) + UNITS[unit] - fraction.length);
  const digits = BigInt(whole + fraction);
  const size = shift >= 0 ? digits * 10n ** shift : (digits + 10n ** -shift / 2n) / 10n ** -shift;
  return sign === '-' ? -size : size;
}

export function compareTimes(a: bigint, b: bigint): number {
  return Number(a - b);
}

function median(values: bigint[]): bigint {
  return values.toSorted(compareTimes)[values.length >> 1] ?? 0n;
}

/** The unit in which the times are dates, or else seconds, provided that the frames are then as close as a camera's. */
export function unitOf(times: string[]): Unit | undefined {
  const asSeconds = times.map((time) => toNanoseconds(time, 's')).sort(compareTimes);
  const gaps = asSeconds.slice(1).map((time, index) => time - asSeconds[index]);
  const [middle, gap] = [median(asSeconds), median(gaps.filter((each) => each > 0))];
  const inUnit = (time: bigint, unit: Unit): bigint => time / 10n ** BigInt(UNITS.s - UNITS[unit]);
  const dated = (Object.keys(UNITS) as Unit[]).find(
    (unit) => inUnit(middle, unit) >= EARLIEST_DATE && inUnit(middle, unit) < LATEST_DATE,
  );
  if (!dated && middle >= EARLIEST_DATE) return undefined;
  // No smaller unit is left for such a date, and no count since a start has both this size and fractions.
  if (dated === 'ns' || (dated === 's' && asSeconds.some((time) => time % SECOND !== 0n))) return dated;
  return inUnit(gap, dated ?? 's') <= LONGEST_GAP ? (dated ?? 's') : undefined;
}
