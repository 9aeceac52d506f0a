// A file of its own, since the first wait at a shared object switches contexts on for good.
import { concatMap, of, range, Subject } from 'rxjs';
import { barrierZip } from '../../src/index.js';
import { record } from '../support/record.js';

it('ends that are nested too deep are put off and delivered, in a program that keeps no contexts', () => {
  const first = new Subject<never>();
  const seen = record(range(5001).pipe(concatMap((n) => (n === 0 ? first : barrierZip([of(n)])))));
  first.complete();
  expect([seen.values.length, seen.end]).toEqual([5000, 'complete']);
});
