// Who gets the room when a link opens.
import { EMPTY, merge, mergeMap, of, Subject, take, type Observable } from 'rxjs';
import { fanOut, pull, Valve } from '../../../src/index.js';
import { record } from '../../support/record.js';

/** A pool whose jobs the test ends, the newest first. */
function manualPool(options: object = {}) {
  const [started, jobs] = [[] as string[], [] as Subject<string>[]];
  const work = (name: string) => (started.push(name), jobs[jobs.push(new Subject()) - 1]);
  const finish = (count: number) => {
    for (let n = 0; n < count; n++) jobs[started.length - 1].complete();
  };
  return { started, finish, pool: fanOut(work, { concurrency: 1, capacity: 1, ...options }) };
}

describe('a pull behind two full pools gets in line at the second', () => {
  function twoPools() {
    const [near, far] = [new Subject<Observable<string>>(), new Subject<Observable<string>>()];
    const [job, second] = [new Subject<never>(), manualPool()];
    const work = (name: string) => (name === 'runs' ? job : name === 'waits' ? EMPTY : of(name));
    const flat = mergeMap((source: Observable<string>) => source);
    record(
      merge(near.pipe(flat, fanOut(work, { concurrency: 1, capacity: 1 })), far.pipe(flat)).pipe(second.pool),
    );
    near.next(pull(['runs', 'waits']).pipe(take(2)));
    far.next(of('x', 'y'));
    return { near, far, emptyFirst: () => job.complete(), order: () => (second.finish(3), second.started) };
  }

  it('only once the first has room', () => {
    const { near, far, emptyFirst, order } = twoPools();
    near.next(pull(['near']));
    far.next(pull(['far']));
    emptyFirst();
    expect(order()).toEqual(['x', 'y', 'far', 'near']);
  });

  it('and no place is kept for one that has yet to come', () => {
    const { near, far, emptyFirst, order } = twoPools();
    emptyFirst();
    far.next(pull(['far']));
    near.next(pull(['near']));
    expect(order()).toEqual(['x', 'y', 'far', 'near']);
  });
});

it('a pull finishes its turn before the next one, even if the link shuts and opens meanwhile', () => {
  const others = new Subject<string>();
  // What `key` feeds in fills the pool for a moment, until it gets a slot.
  const key = (name: string) => (name === 'a1' && others.next('echo'), name);
  const { pool, started, finish } = manualPool({ concurrency: 9, key });
  const burst = pull([0]).pipe(mergeMap(() => ['a1', 'a2']));
  const seen = record(merge(others, pull(['x', 'x']), burst, pull(['b'])).pipe(pool));
  expect(started).toEqual(['x']);
  finish(1);
  expect([started, seen.error]).toEqual([['x', 'x', 'a1', 'echo', 'a2', 'b'], undefined]);
});

describe('a source on a valve and a linked pull', () => {
  function rivals(options: object) {
    const valve = new Valve();
    const manual = manualPool({ overflow: valve, ...options });
    const source = (name: string) => Array<string>(99).fill(name);
    const others = new Subject<string>();
    record(merge(pull(source('v'), valve), pull(source('l')), others).pipe(manual.pool));
    return { ...manual, others };
  }

  it('alternate, the valve first', () => {
    const { started, finish } = rivals({});
    finish(7);
    expect(started.join('')).toBe('vvvlvlvl');
  });

  it.each([1, 2])(
    'keep their turns while %i more values come and are cancelled at the full pool',
    (count) => {
      const cancel = new Subject<void>();
      const { started, finish, others } = rivals({
        cancelOn: (name: string) => (name === '-' ? cancel : undefined),
      });
      for (let round = 0; round < 7; round++) {
        for (let n = 0; n < count; n++) {
          others.next('-');
          cancel.next();
        }
        finish(1);
      }
      expect(started.join('')).toBe('vvvlvlvl');
    },
  );

  it('each get some of the room where it comes for several values at once', () => {
    let stop = new AbortController();
    const arrived: string[] = [];
    rivals({ capacity: 3, cancelOn: (name: string) => (arrived.push(name), stop.signal) });
    const rounds = [1, 2, 3, 4].map(() => {
      const last = stop;
      stop = new AbortController();
      arrived.length = 0;
      last.abort();
      return arrived.join('');
    });
    const shares = rounds.map((round) => round.split('v').length - 1);
    expect(rounds.map((round) => [round[0], new Set(round).size])).toEqual(
      [...'vlvl'].map((first) => [first, 2]),
    );
    expect(shares.reduce((a, b) => a + b)).toBe(rounds.join('').length / 2);
  });
});
