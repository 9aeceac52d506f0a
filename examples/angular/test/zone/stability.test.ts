import { ApplicationRef, NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { BehaviorSubject, NEVER, Subject, type OperatorFunction } from 'rxjs';
import {
  awaitBarrier,
  barrierZipWith,
  broadcast,
  CyclicBarrier,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  paceStage,
} from 'rxjs-barrier';
import { isStable } from '../support';

const HOUR = 3_600_000;

// Each one holds the values of feed() under a timer.
const operators = Object.entries<(ms: number) => OperatorFunction<number, unknown>>({
  awaitBarrier: (timeout) => awaitBarrier(new CyclicBarrier(2), { timeout }),
  barrierZipWith: (timeout) => barrierZipWith([NEVER], { timeout, onTimeout: 'fill' }),
  broadcast: (timeout) => broadcast([() => NEVER], { timeout }),
  delayStage: (ms) => delayStage(ms),
  expireAfter: (ms) => expireAfter(ms),
  fanOut: (timeout) => fanOut(() => NEVER, { concurrency: 2, timeout, jobErrors: 'collect' }),
  generationBuffer: (timeout) => generationBuffer(3, { timeout }),
  paceStage: (ms) => paceStage(ms),
});

function subscribeInZone(operator: OperatorFunction<number, unknown>) {
  const zone = TestBed.inject(NgZone);
  const source = new Subject<number>();
  const errors: Error[] = [];
  const subscription = zone.run(() =>
    source.pipe(operator).subscribe({ error: (error) => errors.push(error) }),
  );
  const feed = () => zone.run(() => [1, 2].forEach((value) => source.next(value)));
  return { zone, subscription, feed, errors };
}

const whenStable = () => TestBed.inject(ApplicationRef).whenStable();

describe.each(operators)('%s', (name, create) => {
  it('leaves the app stable while idle, and unstable only while it holds a value', async () => {
    const { zone, subscription, feed } = subscribeInZone(create(HOUR));
    expect(zone.hasPendingMacrotasks).toBe(false);
    await whenStable();
    feed();
    expect([zone.hasPendingMacrotasks, isStable()]).toEqual([true, false]);
    subscription.unsubscribe();
    expect(zone.hasPendingMacrotasks).toBe(false);
    await whenStable();
  });

  it('lets the app become stable again when its time is up', async () => {
    const { zone, subscription, feed, errors } = subscribeInZone(create(200));
    feed();
    expect(zone.hasPendingMacrotasks).toBe(true);
    await whenStable();
    // These two have no way to outlive a timeout; the rest are idle and still subscribed.
    const fails = name === 'awaitBarrier' || name === 'broadcast';
    expect(errors.map((error) => error.name)).toEqual(fails ? [expect.stringMatching(/TimeoutError$/)] : []);
    expect(subscription.closed).toBe(fails);
    subscription.unsubscribe();
  });
});

it('is stable while paceStage has a window open but holds no value', () => {
  const zone = TestBed.inject(NgZone);
  const seen: number[] = [];
  zone.run(() => new BehaviorSubject(1).pipe(paceStage(HOUR)).subscribe((value) => seen.push(value)));
  expect(seen).toEqual([1]);
  expect(zone.hasPendingMacrotasks).toBe(false);
});
