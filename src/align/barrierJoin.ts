import { Observable } from 'rxjs';
import { aFunction, check, oneOf, refuse, type Rule } from '../internal/arguments/check.js';
import { aPolicy, type OverflowPolicy } from '../internal/arguments/options.js';
import type { PartyKey } from '../internal/errors.js';
import type { ValueOf } from '../internal/inputs/kinds.js';
import {
  alignRules,
  aPartyOf,
  checkAlignOptions,
  checkSources,
  type AlignOptions,
  type NameIn,
  type Parties,
  type PartyValves,
  type ValueIn,
} from './alignOptions.js';
import { AlignStage } from './alignStage.js';
import { ExactJoinRule } from './join/exactJoinRule.js';
import type { JoinItem } from './join/joinItem.js';
import type { JoinRule, JoinSettings, JoinStage } from './join/joinRule.js';
import { LatestMatcher } from './join/latestMatcher.js';
import { LeadJoinRule } from './join/leadJoinRule.js';
import { NearestMatcher } from './join/nearestMatcher.js';

type OnMissing = 'drop' | 'fill';

export interface BarrierJoinOptions<
  All,
  Fill = undefined,
  Missing extends OnMissing = 'drop',
  Lead = NameIn<All>,
> extends AlignOptions<ValueIn<All>, OverflowPolicy | PartyValves<All>> {
  /** A value's position: a timestamp or a sequence number. Within a party, positions rise. */
  at: (value: ValueIn<All>, party: NameIn<All>) => number | Date;
  /** The party whose values each make a row. Without it, a row is the values that are exactly at one position. */
  lead?: Lead;
  /** With `lead`: how far a match may be from the lead's position, inclusive. May be `Infinity`. */
  tolerance?: number;
  /** With `lead`: the `'nearest'` value (default), which serves one row, or the `'latest'` at or before the position. */
  match?: 'nearest' | 'latest';
  /** A row that lacks a party is not emitted (`'drop'`, the default), or gets a stand-in (`'fill'`). */
  onMissing?: Missing;
  /** With `onMissing: 'fill'`: the stand-in. Default: `undefined`. */
  fill?: (party: NameIn<All>, position: number) => Fill;
  /** A row is decided with what is there at most this many ms after its first value arrived. Default: no limit. */
  timeout?: number;
}

/** As a row of `barrierZip`, except that a lead that is known for certain is never filled. */
type JoinRow<All, Fill, Missing, Lead> = All extends unknown
  ? {
      -readonly [Key in keyof All]:
        ValueOf<All[Key]> | ('fill' extends Missing ? (IsKey<Lead, Key> extends true ? never : Fill) : never);
    }
  : never;

type IsKey<Lead, Key> = [Lead] extends [never]
  ? false
  : number extends Key
    ? false
    : string extends Key
      ? false
      : [Lead] extends [PartyKey]
        ? `${Lead}` extends `${Key & PartyKey}`
          ? true
          : false
        : false;

const aTolerance: Rule = {
  allowed: 'a number, 0 or more',
  type: 'number',
  accepts: (value) => typeof value === 'number' && value >= 0,
};
const aName: Rule = {
  allowed: "a party's name or index",
  accepts: (value) => typeof value === 'string' || typeof value === 'number',
};
const aFillMode = oneOf('fill');

const rules = {
  ...alignRules(aPolicy),
  at: aFunction,
  lead: aName,
  tolerance: aTolerance,
  match: oneOf('nearest', 'latest'),
  onMissing: oneOf('drop', 'fill'),
  fill: aFunction,
};

const CALLER = 'barrierJoin';

/**
 * Joins streams by timestamp or sequence number, with gaps. The rows depend only on what each party sends, never on
 * when, unless there is a timeout or an overflow. Use `barrierZip` where the nth values belong together.
 *
 * @example
 * barrierJoin({ colour: colour$, depth: depth$ }, { at: (frame) => frame.time, lead: 'colour', tolerance: 20 });
 */
export function barrierJoin<
  All extends Parties<All>,
  Fill = undefined,
  Missing extends OnMissing = 'drop',
  const Lead extends NameIn<All> | undefined = undefined,
>(
  sources: All,
  options: BarrierJoinOptions<NoInfer<All>, Fill, Missing, Lead>,
): Observable<JoinRow<All, NoInfer<Fill>, NoInfer<Missing>, NoInfer<Lead>>> {
  const parties = checkSources(CALLER, sources);
  const settings = checkJoinOptions(parties.keys, options);
  return new Observable((subscriber) => {
    new AlignStage<JoinItem, number, JoinSettings>(subscriber, CALLER, parties, settings, createRule).run();
  });
}

function createRule(stage: JoinStage): JoinRule {
  const { lead, match, tolerance } = stage.options;
  if (lead === undefined) return new ExactJoinRule(stage);
  const Kind = match === 'latest' ? LatestMatcher : NearestMatcher;
  return new LeadJoinRule(stage, (party) => new Kind(stage, party, tolerance!));
}

function checkJoinOptions(keys: readonly PartyKey[], options: object): JoinSettings {
  const settings = checkAlignOptions<JoinSettings>(CALLER, keys, options, rules);
  const { at, lead, tolerance, match, fill, onMissing } = settings;
  check(CALLER, 'at', at, aFunction);
  if (fill) check(CALLER, 'onMissing, with fill,', onMissing, aFillMode);
  if (match) check(CALLER, 'lead, with match,', lead, aName);
  if (tolerance !== undefined) check(CALLER, 'lead, with tolerance,', lead, aName);
  if (lead === undefined) return settings;
  if (!keys.includes(lead)) refuse(CALLER, 'lead', lead, aPartyOf(keys));
  check(CALLER, 'tolerance, with lead,', tolerance, aTolerance);
  return settings;
}
