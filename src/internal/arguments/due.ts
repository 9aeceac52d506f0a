import { inspector } from '../inspector.js';
import { aFunction, check, hasMethod, refuse, type Rule } from './check.js';

/** When a value's time is up: after so many ms, at a date, or as a function says for each value. */
export type Due<T> = number | Date | ((value: T, index: number) => number | Date);

export type DueOf<T> = (value: T, index: number) => number | Date;

const aTime: Rule = {
  allowed: 'a number of ms or a valid Date',
  type: 'number',
  accepts: (value) =>
    (typeof value === 'number' || hasMethod(value, 'getTime')) && !Number.isNaN(Number(value)),
};

export const aDue: Rule = {
  allowed: 'a number of ms or a valid Date, or a function that returns one',
  type: 'number',
  accepts: (value) => aFunction.accepts(value) || aTime.accepts(value),
};

/** Checks `due` now and, if it is a function, each of its results later. */
export function checkDue<Given extends unknown[]>(
  caller: string,
  name: string,
  due: number | Date | ((...given: Given) => number | Date),
): (...given: Given) => number | Date {
  if (typeof due !== 'function') {
    check(caller, name, due, aDue);
    inspector?.checkTime(caller, name, due);
    return () => due;
  }
  return (...given) => {
    const time = due(...given);
    inspector?.checkTime(caller, name, time);
    return aTime.accepts(time) ? time : refuse(caller, `the result of ${name}`, time, aTime);
  };
}
