// A barrier's whole state is one 64-bit word, so every change is one atomic step and no thread ever holds a lock.
// High half: the generation. Low half, from the top: resetting (1 bit), held (1), fault (3), count (27).

/** What can break a barrier. Only the position in this list crosses threads. */
export const FAULTS = [
  undefined,
  'a waiter timed out',
  'a waiter was aborted',
  'a waiter unsubscribed',
  'its action failed',
  'abort() was called',
  'a watched worker failed',
  'reset() was called',
] as const;

export type Fault = NonNullable<(typeof FAULTS)[number]>;

export interface State {
  /** The next to be released, as a signed 32-bit number that wraps. */
  readonly generation: number;
  /** Arrivals not yet released. More than a generation's worth only while `held`. */
  readonly count: number;
  /** The generation is full, and its last arriver has yet to release it. */
  readonly held?: boolean;
  /** While `held`, the break takes effect after the release. */
  readonly fault?: Fault;
  /** A reset has broken the barrier and not yet mended it. */
  readonly resetting?: boolean;
}

const FAULT_SHIFT = 27;
const COUNT_MASK = (1 << FAULT_SHIFT) - 1;
const HELD = 1 << 30;
const RESETTING = 1 << 31;

export const MOST_PARTIES = 2 ** 20;
const CROWDED = 2 * MOST_PARTIES;

// Splitting a word through memory is several times faster than BigInt arithmetic.
const whole = /* @__PURE__ */ BigInt64Array.of(1n);
const halves = /* @__PURE__ */ new Int32Array(whole.buffer);
const LOW = halves[0] === 1 ? 0 : 1;
const HIGH = 1 - LOW;

export function encode({ generation, count, held, fault, resetting }: State): bigint {
  halves[HIGH] = generation;
  halves[LOW] =
    count | (FAULTS.indexOf(fault) << FAULT_SHIFT) | (held ? HELD : 0) | (resetting ? RESETTING : 0);
  return whole[0];
}

/** Unless the barrier is held or broken, each `parties` in the count is a released generation, so adding 1 can release. */
export function decode(word: bigint, parties: number): State {
  whole[0] = word;
  const low = halves[LOW];
  const held = (low & HELD) !== 0;
  const fault = FAULTS[(low >> FAULT_SHIFT) & 7];
  const count = held || fault === undefined ? low & COUNT_MASK : 0;
  const released = held ? 0 : (count / parties) | 0;
  return {
    generation: (halves[HIGH] + released) | 0,
    count: count - released * parties,
    held,
    fault,
    resetting: (low & RESETTING) !== 0,
  };
}

/** Whether the word must be decoded and encoded again, before its count grows into the flags. */
export function isCrowded(word: bigint): boolean {
  whole[0] = word;
  return (halves[LOW] & COUNT_MASK) >= CROWDED;
}

export function isBroken(state: State): boolean {
  return state.fault !== undefined && !state.held;
}

/** Compares generations across the wrap. */
export function isBefore(earlier: number, later: number): boolean {
  return ((earlier - later) | 0) < 0;
}
