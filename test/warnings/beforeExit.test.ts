// Which limiters count as full when the process is about to end. `fullLimiters.test.ts` has real processes.
import { NEVER, Subscription } from 'rxjs';
import { withGlobals } from '../hosts/standIns.js';
import { useFakeTimers } from '../support/record.js';
import { collectWarnings, limitBy, Limiter, warnedElsewhere, type LimiterOptions } from './warnings.js';

const warnings = collectWarnings();
useFakeTimers();

let calls = new Subscription();

function endCalls() {
  calls.unsubscribe();
  calls = new Subscription();
}

afterEach(endCalls);

function limiterWith(count: number, options: LimiterOptions = { concurrency: 1 }, key?: string) {
  const limiter = new Limiter(options);
  for (let n = 0; n < count; n++) calls.add(NEVER.pipe(limitBy(limiter, { key })).subscribe());
  return limiter;
}

// The first full limiter of a program adds the listener, so that has to come before any test.
const listeners: [event: string, listener: () => void][] = [];
withGlobals({ process: { on: (...given: (typeof listeners)[0]) => listeners.push(given) } }, () => {
  limiterWith(2);
  limiterWith(2);
  endCalls();
});

function warningsAtEnd() {
  for (const [, listener] of listeners) listener();
  return warnings;
}

it('all limiters share one listener', () => {
  expect(listeners).toEqual([['beforeExit', expect.any(Function)]]);
});

it.each<[string, () => unknown]>([
  ['work waits for a slot', () => limiterWith(2)],
  ["work waits for its key's slot", () => limiterWith(2, { perKey: { concurrency: 1 } }, 'a')],
  ['a full limiter is also paused', () => limiterWith(2).pause()],
  ['another limiter has room', () => [limiterWith(2), limiterWith(1)]],
  ['another is full no longer', () => [limiterWith(2), (limiterWith(3).concurrency = 3)]],
])('warns when %s', (_name, prepare) => {
  prepare();
  expect(warningsAtEnd()).toEqual([
    expect.stringMatching(
      /^Limiter: the process is ending while every slot is taken.* waiting for this limiter.* a limiter of its own\.$/,
    ),
  ]);
});

it.each<[string, () => unknown]>([
  ['nothing waits', () => limiterWith(1)],
  ['what waited has started', () => (limiterWith(3).concurrency = 3)],
  ['work waits for a rate', () => limiterWith(2, { rate: { limit: 1, interval: 100 } })],
])('gives no warning when %s', (_name, prepare) => {
  prepare();
  expect(warningsAtEnd()).toEqual([]);
});

it('gives none if another copy of the library has', () => {
  warnedElsewhere('Limiter full at the end');
  limiterWith(2);
  expect(warningsAtEnd()).toEqual([]);
});
