// Alone in its file, because a Valve or a shared object would switch contexts on for it.
import { BehaviorSubject, of } from 'rxjs';
import { valveStage } from '../../src/index.js';
import { record } from '../support/record.js';

it('a program with no Valve can wait at a valve of its own making', () => {
  const open$ = new BehaviorSubject(false);
  const valve = {
    get open() {
      return open$.value;
    },
    open$,
    hold: () => () => {},
  };
  const seen = record(of(1).pipe(valveStage(valve)));
  expect([seen.values, seen.end]).toEqual([[], undefined]);
  open$.next(true);
  expect([seen.values, seen.end]).toEqual([[1], 'complete']);
});
