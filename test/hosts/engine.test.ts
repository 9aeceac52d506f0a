// What the engine allows, and what is slow in it.
import { EMPTY } from 'rxjs';
import { supersteps } from '../../src/index.js';
import { isBrowserObservable } from '../../src/internal/arguments/check.js';
import { isPromise } from '../../src/internal/arguments/promises.js';
import { checkKey } from '../../src/warnings/values.js';

it('there may be as many parties as a Set holds, and no more', () => {
  const create = (parties: number) => () =>
    supersteps(0, { parties, step: () => EMPTY, merge: () => 0, until: Boolean });
  expect(create(2 ** 24)).not.toThrow();
  expect(create(2 ** 24 + 1)).toThrow('parties must be at most 16777216');
});

it.each<[string, (value: unknown) => unknown]>([
  ['a promise', isPromise],
  ["the browser's Observable", isBrowserObservable],
  ['a key that compares by identity', (key) => checkKey('fanOut', key)],
])('the test for %s looks up no tag on a primitive', (_name, test) => {
  let lookups = 0;
  Object.defineProperty(Number.prototype, Symbol.toStringTag, {
    get: () => void lookups++,
    configurable: true,
  });
  try {
    test(1);
    const ofPrimitive = lookups;
    test(Object(1));
    expect([ofPrimitive, lookups]).toEqual([0, 1]);
  } finally {
    Reflect.deleteProperty(Number.prototype, Symbol.toStringTag);
  }
});
