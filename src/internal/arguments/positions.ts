// Positions: the timestamps or sequence numbers that `at` gives.
import { hasMethod, type Rule } from './check.js';

/**
 * A checked position is a number or, all through one stream, a bigint. Both are typed as numbers, so code may
 * only compare them, with anything, and subtract them from each other.
 */
export type Position = number;

const isNumeric = (value: unknown): boolean =>
  Number.isFinite(value) || (hasMethod(value, 'getTime') && Number.isFinite(Number(value)));
const isBigint = (value: unknown): boolean => typeof value === 'bigint';

const aFirstPosition: Rule = {
  allowed: 'a finite number, a valid Date or a bigint',
  type: 'number',
  accepts: (value) => isNumeric(value) || isBigint(value),
};
const aLaterNumber: Rule = {
  allowed: 'a finite number or a valid Date, as the first position was',
  type: 'number',
  accepts: isNumeric,
};
const aLaterBigint: Rule = { allowed: 'a bigint, as the first position was', accepts: isBigint };

/** How far apart two positions may be. */
export const aDistance: Rule = {
  allowed: 'a number or a bigint, 0 or more',
  type: 'number',
  accepts: (value) => (typeof value === 'number' || isBigint(value)) && (value as number) >= 0,
};

/** Checks the positions of one stream. A mix of numbers and bigints could not be subtracted exactly. */
export class PositionCheck {
  /** What the next position must be. */
  rule = aFirstPosition;

  /** Gives `undefined` for one that breaks the rule. */
  read(given: unknown): Position | undefined {
    if (this.rule === aLaterNumber && Number.isFinite(given)) return given as number;
    if (!this.rule.accepts(given)) return undefined;
    this.rule = isBigint(given) ? aLaterBigint : aLaterNumber;
    return isBigint(given) ? (given as Position) : Number(given);
  }
}
