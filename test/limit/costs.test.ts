// Work that a limiter spares itself.
import { config, NEVER, of, Subscriber, VirtualTimeScheduler } from 'rxjs';
import { limitBy, Limiter, type LimiterOptions } from '../../src/index.js';
import { RankedList } from '../../src/internal/collections/rankedList.js';
import { ObservableState } from '../../src/internal/observableState.js';
import { rejectSubscriber } from '../../src/internal/teardown.js';
import { KeyLine } from '../../src/limit/keyLines.js';
import { record, useFakeTimers } from '../support/record.js';

useFakeTimers();
afterEach(() => void jest.restoreAllMocks());

/** One call waits for another, and then runs. */
function waitAndRun(options: LimiterOptions, key?: string) {
  const limiter = new Limiter(options);
  const occupant = record(NEVER.pipe(limitBy(limiter, { key })));
  const seen = record(of(1).pipe(limitBy(limiter, { key })));
  occupant.subscription.unsubscribe();
  expect(seen.values).toEqual([1]);
}

it.each<[LimiterOptions, string | undefined]>([
  [{ concurrency: 1 }, undefined],
  [{ perKey: { concurrency: 1 } }, 'a'],
])('with no rate and no pause it never reads the clock: %j', (options, key) => {
  const scheduler = new VirtualTimeScheduler();
  const now = jest.spyOn(scheduler, 'now');
  waitAndRun({ ...options, scheduler }, key);
  expect(now).not.toHaveBeenCalled();
});

it('with no keys it keeps no turns among them', () => {
  const asked = jest.spyOn(KeyLine.prototype as KeyLine, 'blockedUntil');
  const add = jest.spyOn(RankedList.prototype, 'add');
  waitAndRun({ concurrency: 1 });
  // Each call joins the line once, and keeps that place when its turn comes.
  expect(add).toHaveBeenCalledTimes(2);
  expect(asked.mock.contexts.filter((limits) => limits instanceof KeyLine)).toEqual([]);
});

it('a state is read only while somebody observes it', () => {
  const read = jest.fn();
  const state = new ObservableState(read);
  state.record();
  state.changes$.subscribe().unsubscribe();
  state.record();
  expect(read).toHaveBeenCalledTimes(1);
});

it('a subscriber that has left is sent no error', () => {
  const onStopped = jest.fn();
  jest.replaceProperty(config, 'onStoppedNotification', onStopped);
  const subscriber = new Subscriber<never>();
  subscriber.unsubscribe();
  rejectSubscriber(subscriber, new Error('refused'));
  jest.runAllTimers();
  expect(onStopped).not.toHaveBeenCalled();
});
