import { TestBed } from '@angular/core/testing';
import { defer, EMPTY, of, Subject, take, type Observable } from 'rxjs';
import { Busy } from '../../src/app/busy';
import { Dashboard } from '../../src/app/dashboard';

function widget(load$?: Observable<string>) {
  const answers = new Subject<string>();
  const shown: (string | null)[] = [];
  const load = jest.fn(() => load$ ?? answers.pipe(take(1)));
  const subscription = TestBed.inject(Dashboard)
    .inStep(defer(load))
    .subscribe((value) => shown.push(value));
  return { answers, shown, load, subscription };
}

const refresh = () => TestBed.inject(Dashboard).refresh();

it('shows no value until every widget has one, round after round', () => {
  const [a, b] = [widget(), widget()];
  a.answers.next('a1');
  expect(a.shown).toEqual([]);
  b.answers.next('b1');
  refresh();
  b.answers.next('b2');
  expect([a.shown, b.shown]).toEqual([['a1'], ['b1']]);
  a.answers.next('a2');
  expect([...a.shown, ...b.shown]).toEqual(['a1', 'a2', 'b1', 'b2']);
});

it('ignores a refresh during a round, also in a widget that has loaded', () => {
  const [a, b] = [widget(), widget()];
  a.answers.next('a');
  refresh();
  b.answers.next('b');
  expect([a.load.mock.calls.length, b.load.mock.calls.length]).toEqual([1, 1]);
  expect(TestBed.inject(Busy).active()).toBe(false);
});

it('holds back a widget that refreshes synchronously', () => {
  const [cached, slow] = [widget(of('cached')), widget()];
  slow.answers.next('first');
  refresh();
  expect(cached.shown).toHaveLength(1);
  slow.answers.next('second');
  expect(cached.shown).toHaveLength(2);
});

it('keeps the others in step when a widget that has arrived goes', () => {
  const [gone, a, b] = [widget(), widget(), widget()];
  gone.answers.next('gone');
  gone.subscription.unsubscribe();
  a.answers.next('a');
  expect(a.shown).toEqual([]);
  b.answers.next('b');
  expect([gone.shown, a.shown, b.shown]).toEqual([[], ['a'], ['b']]);
});

it('lets a newcomer join the round under way', () => {
  const [a, late] = [widget(), widget()];
  a.answers.next('a');
  const newcomer = widget();
  late.answers.next('late');
  expect(a.shown).toEqual([]);
  newcomer.answers.next('new');
  expect([a.shown, newcomer.shown]).toEqual([['a'], ['new']]);
});

it('does not make a newcomer wait for widgets at rest', () => {
  widget().answers.next('a');
  const newcomer = widget();
  newcomer.answers.next('new');
  expect(newcomer.shown).toEqual(['new']);
});

it('gives null for a load that fails or is empty, and goes on', () => {
  const [failing, sound, empty] = [widget(), widget(), widget(EMPTY)];
  failing.answers.error(new Error('down'));
  sound.answers.next('first');
  refresh();
  sound.answers.next('second');
  expect(sound.shown).toEqual(['first', 'second']);
  expect([...failing.shown, ...empty.shown]).toEqual([null, null, null, null]);
});
