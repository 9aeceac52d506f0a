import { aFiniteNumber, aWeight } from '../internal/arguments/check.js';
import type { Quota } from '../internal/quota.js';

export interface LimitByOptions {
  /** The highest starts first, and ties in order of arrival. Default: 0. */
  priority?: number;
  /** What the work counts against a weighted rate. Default: 1. */
  weight?: number;
}

export const limitRules = { priority: aFiniteNumber, weight: aWeight };

export function checkWeight(quota: Quota, caller: string, weight: number): void {
  const refusal = quota.refusalOf(caller, weight);
  if (refusal) throw refusal;
}
