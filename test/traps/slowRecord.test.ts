import { NEVER, of, range } from 'rxjs';
import { fanOut } from '../../src/index.js';

it.each([
  [{ ordered: true }, 7],
  [{ ordered: true, lookahead: Infinity }, 90],
  [{}, 90],
])('one slow record in a pool of ten keys with %o lets %i others be done', (options, expected) => {
  let done = 0;
  const work = (n: number) => (n === 0 ? NEVER : of(done++));
  range(100)
    .pipe(fanOut(work, { concurrency: 4, key: (n) => n % 10, ...options }))
    .subscribe();
  expect(done).toBe(expected);
});
