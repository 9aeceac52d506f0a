// Options that depend on each other or on the parties, and the results of `at` and `marker`.
import { NEVER, of, type Observable } from 'rxjs';
import { barrierJoin, barrierMerge, barrierZip, barrierZipWith, Valve } from '../../src/index.js';
import { dropLog, record, upTo } from '../support/record.js';

const [valve, other] = [new Valve(), new Valve()];
const pair = [NEVER, NEVER];
const named = { colour: NEVER, depth: NEVER };

function expectFault(call: () => unknown, Fault: ErrorConstructor, message: string) {
  expect(call).toThrow(Fault);
  expect(call).toThrow(new Error(message));
}

// The calls break the types on purpose.
const calls: Record<string, (sources: object, options: object) => unknown> = {
  barrierZip: (sources, options) => barrierZip(sources as [], options),
  barrierZipWith: (sources, options) => barrierZipWith((sources as []).slice(1), options),
  barrierMerge: (sources, options) => barrierMerge(sources as [], { marker: () => undefined, ...options }),
  barrierJoin: (sources, options) => barrierJoin(sources as [], { at: () => 0, ...options }),
};

type Refusal = [what: string, sources: object, options: object, Fault: ErrorConstructor, message: string];

const unused = 'must be a Valve that is used nowhere else in the options';
const finite = `a valve as overflow needs capacity to be a whole number of at least 1; got Infinity. Change capacity, or do without a valve as overflow`;

// prettier-ignore
const placements: Refusal[] = [
  ['a lone valve', pair, { overflow: valve }, TypeError,
    'overflow must be a policy, or an array or record of a Valve per party; got [object Valve]'],
  ['one valve for two parties', pair, { overflow: [valve, valve] }, TypeError,
    `overflow[1] ${unused}; got [object Valve]`],
  ["the next pipeline's valve for a party", pair, { overflow: [other, valve], valve }, TypeError,
    `overflow[1] ${unused}; got [object Valve]`],
  ['a policy for a party', pair, { overflow: [valve, 'dropOldest'] }, TypeError,
    `overflow[1] ${unused}; got "dropOldest"`],
  ['null for a party', pair, { overflow: [null] }, TypeError, `overflow[0] ${unused}; got null`],
  ['more valves than parties', pair, { overflow: [valve, undefined, other] }, RangeError,
    'a key of overflow must be one of the parties (0, 1); got 2'],
  ['a record of valves for an array of parties', pair, { overflow: { 0: valve } }, TypeError,
    'a key of overflow must be one of the parties (0, 1); got "0"'],
  ['a set of valves', pair, { overflow: new Set([valve]) }, TypeError,
    'overflow must be an array or a record; got [object Set]'],
  ['valves without a capacity', pair, { overflow: [valve], capacity: undefined }, RangeError, finite],
  ['valves with an endless capacity', pair, { overflow: [valve], capacity: Infinity }, RangeError, finite],
  ['a list as the next valve', pair, { valve: [valve] }, TypeError, 'valve must be a Valve; got [object Array]'],
  ['a key that names no party', named, { overflow: { color: valve } }, RangeError,
    'a key of overflow must be one of the parties ("colour", "depth"); got "color"'],
  ['an array of valves for a record of parties', named, { overflow: [valve] }, TypeError,
    'a key of overflow must be one of the parties ("colour", "depth"); got 0'],
  ['one valve for two names', named, { overflow: { colour: valve, depth: valve } }, TypeError,
    `overflow["depth"] ${unused}; got [object Valve]`],
];

describe.each(Object.entries(calls))('%s', (caller, call) => {
  it.each(placements.filter(([, sources]) => sources === pair || caller !== 'barrierZipWith'))(
    'refuses %s',
    (_, sources, options, Fault, message) =>
      expectFault(() => call(sources, { capacity: 1, ...options }), Fault, `${caller}: ${message}`),
  );
});

const needsLead = (name: string) =>
  `${name} needs lead to be a party's name or index; got undefined. Set lead, or do without ${name}`;

// prettier-ignore
it.each<Refusal>([
  ['no at', pair, { at: undefined }, TypeError, 'at must be a function; got undefined'],
  ['a lead without a tolerance', pair, { lead: 0 }, TypeError,
    `lead needs tolerance to be a number or a bigint, 0 or more; got undefined. Set tolerance, or do without lead`],
  ['repeats that nearest would keep', pair, { lead: 0, tolerance: 1, repeats: 'keep' }, TypeError,
    `repeats: 'keep' needs match to be "latest"; got undefined. Set match, or do without repeats: 'keep'`],
  ['a key for nearest', pair, { lead: 0, tolerance: 1, match: 'nearest', key: String }, RangeError,
    `key needs match to be "latest"; got "nearest". Change match, or do without key`],
  ['a key whose repeats are dropped', pair, { lead: 0, tolerance: 1, match: 'latest', key: String, repeats: 'drop' }, RangeError,
    `key needs repeats to be "keep"; got "drop". Change repeats, or do without key`],
  ['an at that lacks a party', named, { at: { colour: Number } }, TypeError, 'at["depth"] must be a function; got undefined'],
  ['an at for no party', pair, { at: [Number, Number, Number] }, RangeError, 'a key of at must be one of the parties (0, 1); got 2'],
  ['an at that names a field', pair, { at: [Number, 'time'] }, TypeError, 'at[1] must be a function; got "time"'],
  ['a tolerance without a lead', pair, { tolerance: 0 }, TypeError, needsLead('tolerance')],
  ['a match without a lead', pair, { match: 'nearest' }, TypeError, needsLead('match')],
  ['a lead that is no party', named, { lead: 'color', tolerance: 1 }, RangeError,
    'lead must be one of the parties ("colour", "depth"); got "color"'],
  ['a lead past the last party', pair, { lead: 2, tolerance: 1 }, RangeError,
    'lead must be one of the parties (0, 1); got 2'],
  ['an index as the lead of a record', named, { lead: 0, tolerance: 1 }, TypeError,
    'lead must be one of the parties ("colour", "depth"); got 0'],
  ['a lead that is not among many', upTo(11).map(() => NEVER), { lead: -1, tolerance: 1 }, RangeError,
    'lead must be one of the parties (0, 1, 2, 3, 4, 5, 6, 7, 8, 9 and more); got -1'],
  ['a fill that would never be used', pair, { fill: () => 0 }, TypeError,
    `fill needs onMissing to be "fill"; got undefined. Set onMissing, or do without fill`],
  ['a fill for rows that are dropped', pair, { fill: () => 0, onMissing: 'drop' }, RangeError,
    `fill needs onMissing to be "fill"; got "drop". Change onMissing, or do without fill`],
])('barrierJoin refuses %s', (_, sources, options, Fault, message) => {
  expectFault(() => calls.barrierJoin(sources, options), Fault, `barrierJoin: ${message}`);
});

// prettier-ignore
it.each<[object, ErrorConstructor, string]>([
  [{ marker: undefined }, TypeError, 'marker must be a function; got undefined'],
  [{ onTimeout: 'skip' }, TypeError, `onTimeout needs timeout to be a number of ms, 0 or more; got undefined. Set timeout, or do without onTimeout`],
  ...['dropNewest', 'dropOldest'].map((overflow): [object, ErrorConstructor, string] => [{ overflow }, RangeError,
    `overflow must be "error", or an array or record of a Valve per party; got "${overflow}"`]),
])('barrierMerge refuses %p', (options, Fault, message) => {
  expectFault(() => calls.barrierMerge(pair, options), Fault, `barrierMerge: ${message}`);
});

describe('a bad result fails the stream, and names the party and the value', () => {
  function expectFailure(
    make: (onDrop: never) => Observable<unknown>,
    Fault: ErrorConstructor,
    message: string,
  ) {
    const { drops, onDrop } = dropLog();
    const { error } = record(make(onDrop as never));
    expect(error).toBeInstanceOf(Fault);
    expect([(error as Error).message, drops]).toEqual([message, [['frame', 'error']]]);
  }

  it.each([
    [NaN, RangeError, 'NaN'],
    [Infinity, RangeError, 'Infinity'],
    ['5', TypeError, '"5"'],
    [undefined, TypeError, 'undefined'],
    [null, TypeError, 'null'],
    [new Date(NaN), TypeError, '[object Date]'],
    [[5], TypeError, '[object Array]'],
  ])('when at gives %p', (position, Fault, shown) => {
    expectFailure(
      (onDrop) => barrierJoin({ colour: NEVER, depth: of('frame') }, { at: () => position as never, onDrop }),
      Fault,
      `barrierJoin: the result of at, for "frame" of party "depth", must be a finite number, a valid Date or a bigint; got ${shown}`,
    );
  });

  const cyclic: { self?: object } = {};
  cyclic.self = cyclic;

  it.each([
    ['an object', { file: 'a.png' }, '{"file":"a.png"}'],
    ['a number that JSON lacks', NaN, 'NaN'],
    ['80 characters', ['x'.repeat(76)], `["${'x'.repeat(76)}"]`],
    ['81 characters', ['x'.repeat(77)], `["${'x'.repeat(77)}"…`],
    ['a cycle', cyclic, '[object Object]'],
    ['an object with a bigint', [1n], '[object Array]'],
    ['a function', () => 0, '[object Function]'],
  ])('which is %s', (_, value, shown) => {
    const results = [
      barrierJoin([[value]], { at: () => NaN }),
      barrierMerge([[value]], { marker: () => NaN }),
    ];
    for (const result of results)
      expect(`${record<unknown>(result).error}`).toContain(`for ${shown} of party 0,`);
  });

  it.each([
    [0.5, RangeError, '0.5'],
    [2 ** 53, RangeError, '9007199254740992'],
    [NaN, RangeError, 'NaN'],
    ['1', TypeError, '"1"'],
    [null, TypeError, 'null'],
    [false, TypeError, 'false'],
  ])('when marker gives %p', (number, Fault, shown) => {
    expectFailure(
      (onDrop) => barrierMerge([NEVER, of('frame')], { marker: () => number as never, onDrop }),
      Fault,
      `barrierMerge: the result of marker, for "frame" of party 1, must be a safe integer or undefined; got ${shown}`,
    );
  });
});
