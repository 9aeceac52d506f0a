import { runInNewContext } from 'node:vm';
import { EmptyError, Subject } from 'rxjs';
import { textOf } from '../../src/marbles/draw/textOf.js';

class Point {
  x = 1;
}
const circular: Record<string, unknown> = { list: [] };
circular.list = [circular];
const shared = { n: 1 };
const { proxy: revoked, revoke } = Proxy.revocable({}, {});
revoke();

it.each<[string, unknown]>([
  ['a b', 'a b'],
  ['""', ''],
  ['" a"', ' a'],
  ['"a "', 'a '],
  ['"a\\nb"', 'a\nb'],
  ['[1,2n,true,null,undefined,Symbol(s)]', [1, 2n, true, null, undefined, Symbol('s')]],
  ['[max(),function()]', [Math.max, () => {}]],
  ['Observable', new Subject()],
  ['1970-01-01T00:00:00.005Z', new Date(5)],
  ['Invalid Date', new Date(NaN)],
  ['/a/g', /a/g],
  ['https://example.com/a', new URL('https://example.com/a')],
  ['RangeError: far', runInNewContext('new RangeError("far")')],
  ['"Error: a\\nb"', new Error('a\nb')],
  ['AbortError: stopped', new DOMException('stopped', 'AbortError')],
  // From outside a test runner's sandbox, it is no instance of this Error.
  ['AbortError: far', { [Symbol.toStringTag]: 'DOMException', toString: () => 'AbortError: far' }],
  ['EmptyError: no elements in sequence', new EmptyError()],
  [
    'Map{a:1,[2]:{}}',
    new Map<unknown, unknown>([
      ['a', 1],
      [[2], {}],
    ]),
  ],
  ['Set{1,2}', new Set([1, 2])],
  ['[1,2]', Uint8Array.of(1, 2)],
  ['Point{x:1}', new Point()],
  ['{a:1}', Object.assign(Object.create(null), { a: 1 })],
  ['{a:1}', Object.assign(Object.create(Object.create(null)), { a: 1 })],
  ['{list:[(circular)]}', circular],
  ['[{n:1},{n:1}]', [shared, shared]],
  ['🚀'.repeat(200), '🚀'.repeat(200)],
  [`${'🚀'.repeat(199)}…`, '🚀'.repeat(201)],
  [`[${'undefined,'.repeat(19)}undefine…`, Array(2 ** 32 - 1)],
])('%#: %s', (text, value) => {
  expect(textOf(value)).toBe(text);
  // A recorded text is drawn through it again.
  expect(textOf(text)).toBe(text);
});

it('survives a value that cannot be touched', () => {
  expect(textOf(revoked)).toBe('(unreadable)');
});

it('calls no getter', () => {
  const get = jest.fn();
  expect(textOf(Object.defineProperty({}, 'a', { get, enumerable: true }))).toBe('{a:(getter)}');
  expect(get).not.toHaveBeenCalled();
});
