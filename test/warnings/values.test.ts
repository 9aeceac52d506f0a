import { EMPTY, of, throwError, type OperatorFunction } from 'rxjs';
import { record } from '../support/record.js';
import { checkTime } from '../../src/warnings/values.js';
import * as lib from './warnings.js';

const warnings = lib.collectWarnings();

const keyed: Record<string, (key: unknown) => unknown> = {
  fanOut: (key) => record(of(1).pipe(lib.fanOut(() => EMPTY, { concurrency: 1, key: () => key }))),
  expireAfter: (key) => record(of(1).pipe(lib.expireAfter(1, { key: () => key }))).subscription.unsubscribe(),
  generationBuffer: (key) => record(of(1).pipe(lib.generationBuffer(2, { party: () => key }))),
  barrierJoin: (key) =>
    record(lib.barrierJoin([of(1)], { at: Number, lead: 0, tolerance: 0, match: 'latest', key: () => key })),
  batchCalls: (key) => record(lib.batchCalls(() => of([1]), { maxSize: 1 })(key)),
  'Limiter.pauseFor': (key) => new lib.Limiter({ perKey: {} }).pauseFor(0, { key }),
};

describe.each(Object.entries(keyed))('%s', (caller, call) => {
  it.each([
    [['a', 1], 'an array', 'JSON.stringify(key)'],
    [new Date(0), 'a Date', 'key.getTime()'],
    [Buffer.from('a'), 'a Uint8Array', 'key.join()'],
  ])('warns of the key %j', (key, kind, cure) => {
    for (const fine of ['a', 1, 1n, null, undefined, { id: 1 }]) call(fine);
    expect(warnings).toEqual([]);
    call(key);
    call(key);
    expect(warnings).toEqual([
      `${caller}: a key is ${kind}, and two of those are different keys even if they are equal. Give a string or a number, such as ${cure}.`,
    ]);
  });
});

it('warns of a string from recover, which is still emitted letter by letter', () => {
  const recovered = (result: Iterable<string>) =>
    record(of(1).pipe(lib.fanOut(() => throwError(() => 0), { concurrency: 1, recover: () => result })))
      .values;
  expect([recovered(['no']), warnings]).toEqual([['no'], []]);
  expect(recovered('no')).toEqual(['n', 'o']);
  expect(warnings).toEqual([expect.stringMatching(/^fanOut: recover returned a string.*of\(text\)/)]);
});

it('warns of a string from a job of gather, of which only the last letter would count', () => {
  lib.gather(['ab', 'cd'], (text) => text, { concurrency: 1 }).subscribe();
  expect(warnings).toEqual([expect.stringMatching(/^gather: project returned a string/)]);
});

it('a string from project and one from recover are two mistakes', () => {
  const project = (text: string) => text || throwError(() => 0);
  lib.gather(['ab', ''], project, { concurrency: 1, recover: () => 'cd' }).subscribe();
  expect(warnings).toEqual([
    expect.stringMatching(/^gather: project returned/),
    expect.stringMatching(/^gather: recover returned/),
  ]);
});

const timed: Record<string, (time: number | Date | (() => number)) => OperatorFunction<number, unknown>> = {
  'fanOut: deadline': (deadline) => lib.fanOut(() => EMPTY, { concurrency: 1, deadline }),
  'delayStage: due': (due) => lib.delayStage(due),
  'expireAfter: ttl': (ttl) => lib.expireAfter(ttl),
};

describe.each(Object.entries(timed))('%s', (name, operator) => {
  const use = (time: Parameters<typeof operator>[0]) =>
    record(of(1).pipe(operator(time))).subscription.unsubscribe();

  it.each([
    ['a number', () => Date.now() + 500],
    ['a number that has passed', () => Date.now() - 30 * 86_400_000],
    ['the result of a function', () => () => Date.now() + 500],
  ])('warns of a timestamp as %s', (_, timestamp) => {
    const tenYears = 3650 * 86_400_000;
    for (const fine of [500, tenYears, Number.MAX_SAFE_INTEGER, Infinity, new Date(), () => 5]) use(fine);
    expect(warnings).toEqual([]);
    use(timestamp());
    expect(warnings).toEqual([
      expect.stringMatching(`^${name} is \\d+, which looks like a timestamp.*Give a Date`),
    ]);
  });
});

describe('a number of ms', () => {
  const YEAR = 365 * 86_400_000;
  const clockAt = (time: number) => jest.spyOn(Date, 'now').mockReturnValue(time);
  afterEach(() => void jest.restoreAllMocks());

  it.each([-YEAR, YEAR])('looks like a timestamp up to a year from now: %i', (distance) => {
    clockAt(50 * YEAR);
    checkTime('delayStage', 'due', 50 * YEAR + distance + Math.sign(distance));
    expect(warnings).toEqual([]);
    checkTime('delayStage', 'due', 50 * YEAR + distance);
    expect(warnings).toHaveLength(1);
  });

  it('is compared with the clock only from a year on', () => {
    const now = clockAt(50 * YEAR);
    checkTime('delayStage', 'due', YEAR - 1);
    expect(now).not.toHaveBeenCalled();
    checkTime('delayStage', 'due', YEAR);
    expect(now).toHaveBeenCalledTimes(1);
  });

  it('is a mistake of its own for each name', () => {
    for (const name of ['deadline', 'the result of deadline', 'deadline'])
      checkTime('fanOut', name, Date.now());
    expect(warnings).toHaveLength(2);
  });
});
