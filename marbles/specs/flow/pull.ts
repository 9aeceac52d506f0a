import { concatMap, map, merge, of, Subject, tap } from 'rxjs';
import { barrierZip, delayStage, fanOut, pull, Valve } from '../../../src/index.js';
import { valveFrom } from '../valveFrom.js';
import type { Scenario } from '../../scenario.js';
import { work } from '../pool/work.js';

export const scenarios: Scenario[] = [
  {
    name: 'The letters are read only while the delay has room for them.',
    diagram: 'pull',
    call: "pull('abcde').pipe(delayStage(5, { capacity: 2 }))",
    answeredBy: { 'result:read': 'result:delayed' },
    picture: `
      result:read     (ab)-(cd)-(e|)
      result:delayed  -----(ab)-(cd)-(e|)
    `,
    run: () => {
      const read = new Subject<string>();
      return { read, delayed: pull('abcde').pipe(tap(read), delayStage(5, { capacity: 2 })) };
    },
  },
  {
    name: 'Two pulls into one pool take turns.',
    diagram: 'pull-turns',
    call: "merge(pull('abcd'), pull('xyz')).pipe(fanOut(work, { concurrency: 1, capacity: 1 }))",
    picture: `
      result  ---a--b--c--x--d--y--(z|)
    `,
    run: () =>
      merge(pull('abcd'), pull('xyz')).pipe(
        fanOut((letter) => work('3').pipe(map(() => letter)), { concurrency: 1, capacity: 1 }),
      ),
  },
  {
    name: 'Each job spawns the next number, which starts only when the delay has room.',
    diagram: 'pull-spawn',
    call: 'pull([1]).pipe(fanOut(visit, { concurrency: 1 }), delayStage(4, { capacity: 1 }))',
    answeredBy: { 'result:visited': 'result:delayed' },
    picture: `
      result:visited  1---2---(3|)
      result:delayed  ----1---2---(3|)
    `,
    run: () => {
      const visited = new Subject<string>();
      const delayed = pull(['1']).pipe(
        fanOut(
          (digit, _index, { spawn }) => {
            if (digit < '3') spawn(String(Number(digit) + 1));
            return of(digit);
          },
          { concurrency: 1 },
        ),
        tap(visited),
        delayStage(4, { capacity: 1 }),
      );
      return { visited, delayed };
    },
  },
  {
    name: 'A party is read only as far ahead as its capacity.',
    picture: `
      other        ------x---y
      ^            ^
      result:read  (ab)--c---d
      result:rows  ------p---q
    `,
    values: { p: ['a', 'x'], q: ['b', 'y'] },
    run: ({ input }) => {
      const read = new Subject<string>();
      return { read, rows: barrierZip([pull('abcde').pipe(tap(read)), input('other')], { capacity: 2 }) };
    },
  },
  {
    name: 'With nothing to hold it back, it fails before it reads.',
    picture: `
      result  #
    `,
    error: 'TypeError',
    run: () => pull('abc').pipe(concatMap((letter) => of(letter))),
  },
  {
    name: 'With a valve, the letters are read only while that is open.',
    picture: `
      result:read     (ab)-(cd)-(e|)
      result:delayed  -----(ab)-(cd)-(e|)
    `,
    run: () => {
      const valve = new Valve();
      const read = new Subject<string>();
      const delayed = pull('abcde', valve).pipe(tap(read), delayStage(5, { capacity: 2, overflow: valve }));
      return { read, delayed };
    },
  },
  {
    name: 'Nothing is read while the valve is shut.',
    picture: `
      valve   s---o
      ^       ^
      result  ----(ab|)
      ^       -^
    `,
    run: ({ input }) => pull(['a', 'b'], valveFrom(input('valve'))),
  },
  {
    name: 'Unsubscribing at a shut valve reads and drops nothing.',
    picture: `
      valve   s---o
      ^       ^
      result  ---
      ^       -^-!
    `,
    run: ({ input, onDrop }) => pull(['a', 'b'], valveFrom(input('valve')), { onDrop }),
  },
  {
    name: 'An empty input completes.',
    picture: `
      result  |
    `,
    run: () => pull([], new Valve()),
  },
];
