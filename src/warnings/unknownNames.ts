// Names in an options object that nothing reads.
import { describe } from '../internal/arguments/check.js';
import { adviceFor } from './advice.js';
import { warn } from './warn.js';

// An arrow function has no `this` of its own, and only it begins with its parameters.
const ARROW = /^(async\s*)?(\(|[\w$]+\s*=>)/;

export function checkNames(caller: string, options: unknown, known: object, prefix = ''): void {
  if (typeof options === 'string') {
    // Only `pauseFor` lets a string pass as its options.
    warn(
      caller,
      'options',
      () =>
        'a string in place of the options is ignored, so every key is paused. Write pauseFor(ms, { key }).',
    );
  }
  if (!options) return;
  const prototype: unknown = Object.getPrototypeOf(options);
  // An instance of a class is more than options, and a primitive has no names.
  if (prototype !== Object.prototype && prototype !== null) return;
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(known, name)) continue;
    // By its descriptor, so that no getter runs.
    if (Object.getOwnPropertyDescriptor(options, name)!.value === undefined) continue;
    if (methodsOf(options).some((source) => mayRead(source, name))) continue;
    warn(
      caller,
      // The index of a rate makes no new mistake.
      `option ${prefix.replace(/\[\d+]/, '')}${name}`,
      () =>
        `${describe(prefix + name)} is not an option, and is ignored. ${adviceFor(name, Object.keys(known), prefix)}`,
    );
  }
}

/** The source text of each method and getter. */
function methodsOf(options: object): string[] {
  return Object.values(Object.getOwnPropertyDescriptors(options))
    .map(({ value, get }): unknown => get ?? value)
    .filter((member) => typeof member === 'function')
    .map((method) => Function.prototype.toString.call(method))
    .filter((source) => !ARROW.test(source));
}

/** A `this` that is not followed by a name could be used for anything. */
function mayRead(source: string, name: string): boolean {
  return Array.from(source.matchAll(/\bthis\b(?:\.([\w$]+))?/g)).some(([, read = name]) => read === name);
}
