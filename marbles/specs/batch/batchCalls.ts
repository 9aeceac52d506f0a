import { map, mergeMap, timer } from 'rxjs';
import { batchCalls } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';

/** Answers after 2 ms, with each letter as a capital. */
const load = (letters: readonly string[]) =>
  timer(2).pipe(map(() => letters.map((letter) => String(letter).toUpperCase())));

export const scenarios: Scenario[] = [
  {
    name: 'A batch leaves when it has three keys, or 5 ms after its first call. Each caller gets its own answer, 2 ms later.',
    diagram: 'batchCalls',
    call: 'calls.pipe(mergeMap(batchCalls(load, { maxSize: 3, maxWait: 5 })))',
    picture: `
      calls   -a-b-c-----d--e-------|
      ^       ^---------------------!
      result  -------(ABC)------(DE)|
    `,
    run: ({ input }) => input('calls').pipe(mergeMap(batchCalls(load, { maxSize: 3, maxWait: 5 }))),
  },
];
