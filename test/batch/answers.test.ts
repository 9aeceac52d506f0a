// What batchCalls makes of unusual answers, limits and callers.
import { createHook } from 'node:async_hooks';
import { runInNewContext } from 'node:vm';
import { config, of, Subject, Subscriber } from 'rxjs';
import { batchCalls, Limiter } from '../../src/index.js';
import { record, useFakeTimers } from '../support/record.js';

useFakeTimers();

const echo = () => jest.fn((keys: readonly number[]) => of(keys));
const answerWith = (answer: unknown) => record(batchCalls(() => of(answer as unknown[]), { maxSize: 1 })(0));

it('an error from another realm fails its caller, and null is a value', () => {
  const error: unknown = runInNewContext('new Error("refused")');
  expect([answerWith([error]).error, answerWith([null]).values]).toEqual([error, [null]]);
});

it('a Set is no answer, although it has `has`', () => {
  expect(String(answerWith(new Set([0])).error)).toMatch(/load's answer must be an array or a Map/);
});

it('a caller that changes the answer does not change what the next one gets', () => {
  const answer = ['a', 'b'];
  const get = batchCalls(() => of(answer), { maxSize: 2 });
  get(0).subscribe(() => answer.pop());
  expect(record(get(1)).values).toEqual(['b']);
});

it('with a maxSize, a batch may wait for ever to be full', () => {
  const load = echo();
  const get = batchCalls(load, { maxSize: 2, maxWait: Infinity });
  record(get(1));
  expect(jest.getTimerCount()).toBe(0);
  record(get(2));
  expect(load.mock.calls.map(([keys]) => keys)).toEqual([[1, 2]]);
});

it('a caller that has left before it calls sends nothing', () => {
  const load = echo();
  const gone = new Subscriber<number>();
  gone.unsubscribe();
  batchCalls(load, { maxSize: 1 })(1).subscribe(gone);
  batchCalls(load)(1).subscribe(gone);
  expect([load.mock.calls, jest.getTimerCount()]).toEqual([[], 0]);
});

it('a batch that is too heavy for its limiter fails every caller', () => {
  const limiter = new Limiter({ rate: { limit: 0.5, interval: 1, weighted: true } });
  const get = batchCalls(echo(), { maxSize: 2, limiter });
  const calls = [record(get(1)), record(get(2))];
  expect(calls.map(({ error }) => String(error))).toEqual(
    calls.map(() => expect.stringMatching(/^RangeError: batchCalls: weight/)),
  );
});

it('a sent batch that all have left does not take a later call for its key with it', () => {
  const load = jest.fn((_keys: readonly number[]) => new Subject<number[]>());
  const get = batchCalls(load);
  const first = record(get(1));
  jest.runAllTimers();
  record(get(1));
  first.subscription.unsubscribe();
  record(get(1));
  jest.runAllTimers();
  expect(load.mock.calls.map(([keys]) => keys)).toEqual([[1], [1]]);
});

it('a caller that leaves while the answers are given is told nothing', () => {
  const get = batchCalls(echo());
  get(1).subscribe(() => second.unsubscribe());
  const second = get(2).subscribe();
  const onStopped = (config.onStoppedNotification = jest.fn());
  try {
    jest.runAllTimers();
  } finally {
    config.onStoppedNotification = null;
  }
  expect([second.closed, onStopped.mock.calls]).toEqual([true, []]);
});

it("a batch that waits at a limiter keeps no context besides its callers'", () => {
  const limiter = new Limiter();
  limiter.pause();
  const get = batchCalls(echo(), { maxSize: 2, limiter });
  let contexts = 0;
  const hook = createHook({ init: (_id, type) => void (type === 'rxjs-barrier' && contexts++) }).enable();
  record(get(1));
  record(get(2));
  hook.disable();
  expect([limiter.waiting, contexts]).toEqual([1, 2]);
});
