// Values that work, and not as they seem to.
import { warn } from './warn.js';

// By tag, which holds across realms, and for Node's Buffer.
const COMPARED_BY_IDENTITY = new Map([
  ['[object Array]', ['an array', 'JSON.stringify(key)']],
  ['[object Date]', ['a Date', 'key.getTime()']],
  ['[object Uint8Array]', ['a Uint8Array', 'key.join()']],
]);

export function checkKey(caller: string, key: unknown): void {
  if (typeof key !== 'object') return;
  const found = COMPARED_BY_IDENTITY.get(Object.prototype.toString.call(key));
  if (!found) return;
  const [kind, cure] = found;
  warn(
    caller,
    'key',
    () =>
      `a key is ${kind}, and two of those are different keys even if they are equal. Give a string or a number, such as ${cure}.`,
  );
}

const YEAR = 365 * 86_400_000;

export function checkTime(caller: string, name: string, time: unknown): void {
  // The first test spares the usual value a look at the clock.
  if (typeof time !== 'number' || time < YEAR || Math.abs(time - Date.now()) > YEAR) return;
  warn(
    caller,
    `timestamp as ${name}`,
    () =>
      `${name} is ${time}, which looks like a timestamp. A number counts ms from now, so that is decades away. Give a Date, as in new Date(timestamp).`,
  );
}

export function checkResult(caller: string, name: string, result: unknown): void {
  if (typeof result !== 'string') return;
  warn(
    caller,
    `string from ${name}`,
    () =>
      `${name} returned a string, which is read letter by letter. Return of(text), or make ${name} async.`,
  );
}
