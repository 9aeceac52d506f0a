import { inspector } from '../inspector.js';
import { handled } from './promises.js';

/** What an argument may be. A value of the right `type` that fails `accepts` is a RangeError. */
export interface Rule {
  readonly allowed: string;
  readonly type?: 'number' | 'string' | 'function';
  accepts(value: unknown): boolean;
  onAccept?(value: unknown): void;
}

/** Any value, for asking what it has. */
export type Shape = Record<PropertyKey, unknown> | null | undefined;

/** All callers share its inline cache, so a test that every subscription makes reads the property itself. */
export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof (value as Shape)?.[name] === 'function';
}

/** What `element.when('click')` gives. */
export function isBrowserObservable(value: unknown): boolean {
  return typeof value === 'object' && (value as Shape)?.[Symbol.toStringTag] === 'Observable';
}

export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (isBrowserObservable(value)) {
    return "the browser's own Observable; subscribe to it inside RxJS's new Observable()";
  }
  // String() can throw on an object, and prints a function's whole source.
  return Object(value) === value ? `[object ${value!.constructor?.name || 'Object'}]` : String(value);
}

export function check(caller: string, name: string, value: unknown, rule: Rule): void {
  if (!rule.accepts(value)) refuse(caller, name, value, rule);
  rule.onAccept?.(value);
}

/** `check` for a path so hot that the name must not be made before it is needed: test the rule, then call this. */
export function refuse(caller: string, name: string, value: unknown, rule: Omit<Rule, 'accepts'>): never {
  throw refusal(caller, name, value, rule);
}

export function refusal(
  caller: string,
  name: string,
  value: unknown,
  { allowed, type }: Omit<Rule, 'accepts'>,
  verb = 'must be',
  advice = '',
): Error {
  const Fault = typeof value === type ? RangeError : TypeError;
  return new Fault(`${caller}: ${name} ${verb} ${allowed}; got ${describe(handled(value))}${advice}`);
}

/** For the option called `name`, which is set, and works only if the option `needed` fits the rule. */
export function checkNeeded(caller: string, name: string, needed: string, value: unknown, rule: Rule): void {
  if (!rule.accepts(value))
    throw refusal(
      caller,
      name,
      value,
      rule,
      `needs ${needed} to be`,
      `. ${value === undefined ? 'Set' : 'Change'} ${needed}, or do without ${name}`,
    );
}

/** For two options that cannot both be set. */
export function checkApart<Options>(
  caller: string,
  options: Options,
  one: keyof Options & string,
  other: keyof Options & string,
): void {
  if (options[one] && options[other])
    throw new TypeError(`${caller}: ${one} and ${other} cannot be used together; leave one of them out`);
}

/** A rule for every option, since `checkOptions` would lose one that has none. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

/** The default of an options argument, which needs no check. */
export const NO_OPTIONS = {};

/** Checks the options that are set, and copies them into `checked`, so that a later change cannot get past the check. */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options,
  rules: Rules<NoInfer<Options>>,
  checked = {} as NoInfer<Options>,
): Options {
  if (options === NO_OPTIONS) return checked;
  check(caller, 'options', options, anObject);
  // A literal says what it sets, so an unused option costs nothing. Anything else may inherit options.
  const isLiteral = (Object.getPrototypeOf(options) ?? Object.prototype) === Object.prototype;
  for (const name of Object.getOwnPropertyNames(isLiteral ? options : rules) as (keyof Options & string)[]) {
    if (!Object.hasOwn(rules, name)) {
      inspector?.checkNames(caller, options, rules);
      continue;
    }
    const value = options[name];
    if (value === undefined) continue;
    check(caller, name, value, rules[name]);
    checked[name] = rules[name].type === 'function' ? boundTo(options, value) : value;
  }
  return checked;
}

/** A callback may be a method of the object that it was taken from. Anything else is given back as it is. */
export function boundTo<Member>(owner: object, member: Member): Member {
  return typeof member === 'function' ? (member.bind(owner) as Member) : member;
}

export function oneOf(...choices: string[]): Rule {
  return {
    allowed: choices.map(describe).join(' or '),
    type: 'string',
    accepts: (value) => choices.includes(value as string),
  };
}

// RxJS takes a scheduler where we take options, and one passed here would be ignored.
export const anObject: Rule = {
  allowed: 'a plain object',
  accepts: (value) =>
    typeof value === 'object' && value !== null && !Array.isArray(value) && !aScheduler.accepts(value),
};

export const aFunction: Rule = {
  allowed: 'a function',
  type: 'function',
  accepts: (value) => typeof value === 'function',
};

export const aBoolean: Rule = { allowed: 'true or false', accepts: (value) => typeof value === 'boolean' };

export const aCount: Rule = {
  allowed: 'a whole number of at least 1',
  type: 'number',
  accepts: (value) => Number.isInteger(value) && (value as number) >= 1,
};

/** The most that a `Set` holds. So many parties already need gigabytes, and more would end the process. */
export const notTooManyParties: Rule = {
  allowed: 'at most 16777216',
  type: 'number',
  accepts: (value) => (value as number) <= 2 ** 24,
};

export const aLimit: Rule = {
  allowed: 'a whole number of at least 1, or Infinity',
  type: 'number',
  accepts: (value) => value === Infinity || aCount.accepts(value),
};

export const aLimitOrZero: Rule = {
  allowed: 'a whole number of at least 0, or Infinity',
  type: 'number',
  accepts: (value) => value === 0 || aLimit.accepts(value),
};

export const aDuration: Rule = {
  allowed: 'a number of ms, 0 or more',
  type: 'number',
  accepts: (value) => typeof value === 'number' && value >= 0,
};

export const aFiniteDuration: Rule = {
  allowed: 'a finite number of ms, 0 or more',
  type: 'number',
  accepts: (value) => aWeight.accepts(value),
};

export const aWeight: Rule = {
  allowed: 'a finite number, 0 or more',
  type: 'number',
  accepts: (value) => Number.isFinite(value) && (value as number) >= 0,
};

export const aWeightLimit: Rule = {
  allowed: 'a finite number above 0',
  type: 'number',
  accepts: (value) => Number.isFinite(value) && (value as number) > 0,
};

export const aFiniteNumber: Rule = {
  allowed: 'a finite number',
  type: 'number',
  accepts: (value) => Number.isFinite(value),
};

/** It is worked out from a date, such as that of `Retry-After`, which may have passed. Below 0 counts as 0. */
export const aComputedWait: Rule = {
  allowed: 'a finite number of ms',
  type: 'number',
  accepts: (value) => Number.isFinite(value),
};

export const aSafeInteger: Rule = {
  allowed: 'a safe integer',
  type: 'number',
  accepts: (value) => Number.isSafeInteger(value),
};

export const anything: Rule = { allowed: 'anything', accepts: () => true };

export const aScheduler: Rule = {
  allowed: 'an RxJS scheduler',
  accepts: (value) => typeof (value as Shape)?.schedule === 'function' && hasMethod(value, 'now'),
};

export const aSignal: Rule = {
  allowed: 'an AbortSignal',
  accepts: (value) => hasMethod(value, 'addEventListener') && 'aborted' in (value as object),
};
