import { ApplicationRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { NEVER, of, throwError } from 'rxjs';
import { delayStage, trackIn } from 'rxjs-barrier';
import { Busy } from '../../src/app/busy';
import { isStable } from '../support';

let busy: Busy;
beforeEach(() => {
  busy = TestBed.inject(Busy);
});

const whenStable = () => TestBed.inject(ApplicationRef).whenStable();

it('runs without zone.js', () => {
  expect('Zone' in globalThis).toBe(false);
});

it('is active from the first piece of work until the last has ended', () => {
  expect(busy.active()).toBe(false);
  const [first, second] = [busy.group.add(), busy.group.add()];
  first();
  expect(busy.active()).toBe(true);
  second();
  expect(busy.active()).toBe(false);
});

it('makes whenStable() wait for a tracked timer, each time', async () => {
  const seen: string[] = [];
  for (const value of ['first', 'second']) {
    of(value)
      .pipe(delayStage(50), trackIn(busy.group))
      .subscribe((value) => seen.push(value));
    await whenStable();
    expect(seen.at(-1)).toBe(value);
  }
});

it('leaves whenStable() blind to a timer that is not tracked', async () => {
  const subscription = of(1).pipe(delayStage(60_000)).subscribe();
  await whenStable();
  expect(subscription.closed).toBe(false);
  subscription.unsubscribe();
});

it('lets the app become stable when work is unsubscribed or fails', async () => {
  const subscription = NEVER.pipe(trackIn(busy.group)).subscribe();
  busy.group.go(() => throwError(() => new Error('lost')));
  expect(isStable()).toBe(false);
  subscription.unsubscribe();
  await whenStable();
  expect(busy.active()).toBe(false);
});
