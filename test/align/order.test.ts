// In which order the zips and the merge start their parties, pass values on, and drop them.
import { NEVER, Observable, Subject } from 'rxjs';
import { barrierMerge, barrierZip, Valve } from '../../src/index.js';
import { dropLog, record } from '../support/record.js';

const noMarker = () => undefined;

it('an Observable before an empty array is subscribed to, as by zip', () => {
  const subscribe = jest.fn();
  expect([record(barrierZip([new Observable(subscribe), []])).end, subscribe.mock.calls.length]).toEqual([
    'complete',
    1,
  ]);
});

it('iterables that cannot be opened fail with the first error, before any Observable is subscribed to', () => {
  const subscribe = jest.fn();
  const broken = (error: string) => ({
    [Symbol.iterator](): never {
      throw error;
    },
  });
  const { error } = record(barrierZip([new Observable(subscribe), broken('first'), broken('second')]));
  expect([error, subscribe.mock.calls.length]).toEqual(['first', 0]);
});

it('a merge drops what it holds in order of arrival', () => {
  const [left, right, valve] = [new Subject<string>(), new Subject<string>(), new Valve()];
  const { drops, onDrop } = dropLog();
  valve.hold();
  const { subscription } = record(barrierMerge([left, right], { marker: noMarker, valve, onDrop }));
  for (const letter of 'xaybz') (letter < 'x' ? left : right).next(letter);
  subscription.unsubscribe();
  expect(drops.map(([value]) => value).join('')).toBe('xaybz');
});

it('a value that comes as the valve opens does not overtake one that a merge holds', () => {
  const [left, right, valve] = [new Subject<string>(), new Subject<string>(), new Valve()];
  const open = valve.hold();
  valve.open$.subscribe((isOpen) => isOpen && right.next('new'));
  const { values } = record(barrierMerge([left, right], { marker: noMarker, valve }));
  left.next('held');
  open();
  expect(values).toEqual(['held', 'new']);
});

it('a merge does not call a handler from inside itself', () => {
  const source = new Subject<number>();
  const log: string[] = [];
  barrierMerge([source, NEVER], { marker: noMarker }).subscribe((value) => {
    log.push(`in ${value}`);
    if (value === 1) source.next(2);
    log.push(`out ${value}`);
  });
  source.next(1);
  expect(log).toEqual(['in 1', 'out 1', 'in 2', 'out 2']);
});
