// The commonest events take a short way, which gives the same rows as the long one. So these tests count the work.
import { Subject, type Observable } from 'rxjs';
import { Aligner } from '../../src/align/aligner.js';
import { LatestMatcher } from '../../src/align/join/latestMatcher.js';
import { PendingRow } from '../../src/align/pendingRow.js';
import { barrierJoin, barrierMerge, barrierZip, Valve } from '../../src/index.js';
import { Stage } from '../../src/internal/subscription/stage.js';
import { record, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();
afterEach(() => void jest.restoreAllMocks());

type Combine = (parties: Subject<number>[]) => Observable<number | number[]>;

const at = (value: number) => value;
const latest = { at, lead: 0, match: 'latest', tolerance: 100 } as const;

/** Subscribes to three parties. `play('a1 c2')` has the first send 1, and then the third 2. */
function start(combine: Combine) {
  const parties = upTo(3).map(() => new Subject<number>());
  const drain = jest.spyOn(Stage.prototype, 'drain');
  const seen = record(combine(parties));
  /** Returns what came out, and how often the run loop was entered. */
  function play(script: string) {
    drain.mockClear();
    for (const word of script.split(' ')) parties['abc'.indexOf(word[0])].next(Number(word.slice(1)));
    return { out: seen.values.splice(0).join(' '), loops: drain.mock.calls.length };
  }
  return { play, seen };
}

describe.each<[string, Combine]>([
  ['a zip', (parties) => barrierZip(parties)],
  ['an exact join', (parties) => barrierJoin(parties, { at })],
])('%s', (_name, combine) => {
  it('does not enter the run loop while its parties are in step', () => {
    expect(start(combine).play('a1 b1 c1 c2 a2 b2')).toEqual({ out: '1,1,1 2,2,2', loops: 0 });
  });

  it('does not enter it for a party that runs ahead', () => {
    expect(start(combine).play('a1 a2 b1 a3')).toEqual({ out: '', loops: 0 });
  });

  it('is back on the straight path once the others have caught up', () => {
    const { play } = start(combine);
    expect(play('a1 a2 b1 b2 c1 c2').out).toBe('1,1,1 2,2,2');
    expect(play('a3 b3 c3')).toEqual({ out: '3,3,3', loops: 0 });
  });

  it('emits a row that its subscriber fills only once that has returned', () => {
    const parties = upTo(2).map(() => new Subject<number>());
    const send = (value: number) => parties.forEach((party) => party.next(value));
    const log: string[] = [];
    combine(parties).subscribe((row) => {
      if (log.push(`begin ${row}`) === 1) send(2);
      log.push(`end ${row}`);
    });
    send(1);
    expect(log).toEqual(['begin 1,1', 'end 1,1', 'begin 2,2', 'end 2,2']);
  });

  it('subscribes to its parties without entering the run loop', () => {
    const drain = jest.spyOn(Stage.prototype, 'drain');
    const parties = upTo(3).map(() => new Subject<number>());
    record(combine(parties));
    expect(parties.map(({ observed }) => observed)).toEqual([true, true, true]);
    expect(drain).not.toHaveBeenCalled();
  });
});

it('a zip does not enter the run loop for a value that overflows', () => {
  const { play } = start((parties) => barrierZip(parties, { capacity: 1, overflow: 'dropOldest' }));
  expect(play('a1 a2 b3 c4')).toEqual({ out: '2,3,4', loops: 0 });
});

it('a zip lets the rows behind a valve go without looking for a party to read before each', () => {
  const valve = new Valve();
  const { play, seen } = start((parties) => barrierZip(parties, { valve }));
  const release = valve.hold();
  play('a1 a2 a3 b1 b2 b3 c1 c2 c3');
  const readNext = jest.spyOn(Aligner.prototype, 'readNext');
  release();
  expect(seen.values.join(' ')).toBe('1,1,1 2,2,2 3,3,3');
  expect(readNext.mock.calls.length).toBeLessThanOrEqual(1);
});

it.each<[string, Combine]>([
  ['a zip', (parties) => barrierZip(parties, { timeout: 10 })],
  ['an exact join', (parties) => barrierJoin(parties, { at, timeout: 10 })],
  ['a join with a lead', (parties) => barrierJoin(parties, latest)],
])('%s does not set aside a row that has no gap', (_name, combine) => {
  const fill = jest.spyOn(PendingRow.prototype, 'fill');
  expect(start(combine).play('a1 b1 c1').out).toBe('1,1,1');
  expect(fill).not.toHaveBeenCalled();
});

describe('a join with a lead', () => {
  it('does not enter the run loop for lead values that cannot bear on the current row', () => {
    const { play } = start((parties) => barrierJoin(parties, latest));
    play('a1 a2');
    expect(play('a3 a4 a5')).toEqual({ out: '', loops: 0 });
  });

  it("looks again only for the match of the party that has sent, and not for the others'", () => {
    const { play } = start((parties) => barrierJoin(parties, latest));
    play('a9');
    const find = jest.spyOn(LatestMatcher.prototype, 'find');
    play('b1 b2');
    expect(new Set(find.mock.contexts.map(({ party }) => party.key))).toEqual(new Set([1]));
  });
});

describe('a merge', () => {
  const merge: Combine = (parties) =>
    barrierMerge(parties, { marker: (value) => (value >= 100 ? value : undefined) });

  it('passes ordinary values on without entering the run loop', () => {
    expect(start(merge).play('a1 b2 a3 c4')).toEqual({ out: '1 2 3 4', loops: 0 });
  });

  it('does not enter it for a value behind a marker, or for one that passes that marker by', () => {
    const { play } = start(merge);
    play('a100');
    expect(play('a1 b2 a3')).toEqual({ out: '2', loops: 0 });
    expect(play('b100 c100').out).toBe('100 1 3');
  });
});
