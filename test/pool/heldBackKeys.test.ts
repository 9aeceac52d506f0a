// The keys whose turn at the limiter came while their pool had no room, because what follows it was full.
import { concat, defer, NEVER, of, Subject } from 'rxjs';
import { fanOut, limitBy, Limiter, pull, Valve, valveStage, type FanOutJob } from '../../src/index.js';
import { record } from '../support/record.js';

/** A pool in which a running job has spawned these keys behind a shut valve. Each runs until `finish`. */
function heldBack(keys: string, limiter: Limiter, priority = 0) {
  const [started, valve, ends] = [[] as string[], new Valve(), new Map<string, Subject<never>>()];
  let spawn!: (key: string) => void;
  function visit(key: string, _index: number, job: FanOutJob<string>) {
    if (key === 'seed') return ((spawn = job.spawn), concat(of(0, 0), NEVER));
    started.push(key);
    return ends.set(key, new Subject()).get(key)!;
  }
  const open = valve.hold();
  const options = { concurrency: Infinity, limiter, limiterKey: String, priority: () => priority };
  record(pull(['seed']).pipe(fanOut(visit, options), valveStage(valve, { capacity: 1 })));
  for (const key of keys) spawn(key);
  return { started, spawn, open, finish: (key: string) => ends.get(key)!.complete() };
}

/** Other work at the limiter, which runs until it is unsubscribed from. */
const other = (limiter: Limiter, log: string[], name: string, priority = 0) =>
  defer(() => (log.push(name), NEVER))
    .pipe(limitBy(limiter, { priority }))
    .subscribe();

it('go before a key that comes later', () => {
  const limiter = new Limiter({ concurrency: 2, perKey: {} });
  const { started, spawn, open, finish } = heldBack('abc', limiter);
  expect(started).toEqual([]);
  const resume = limiter.pause();
  open();
  spawn('z');
  resume();
  for (const key of 'abc') finish(key);
  expect(started).toEqual([...'abcz']);
});

it('are let into the line one at first, and then two', () => {
  const limiter = new Limiter({ concurrency: 2, perKey: {} });
  const { started, open, finish } = heldBack('abcdefgh', limiter);
  open();
  // One place stands for all that are still held back.
  expect([started, limiter.waiting]).toEqual([['a'], 1]);
  finish('a');
  expect([started, limiter.waiting]).toEqual([['a', 'b'], 2]);
});

it('keep their priority over other work at the limiter', () => {
  const limiter = new Limiter({ concurrency: 2, perKey: {} });
  const { started, open } = heldBack('a', limiter, 5);
  const resume = limiter.pause();
  other(limiter, started, 'other', 1);
  open();
  resume();
  expect(started).toEqual(['a']);
});

it('start at their turn once they are let in, although other work was ahead of them', () => {
  const limiter = new Limiter({ concurrency: 2, perKey: {} });
  const { started, open } = heldBack('abc', limiter);
  const resume = limiter.pause();
  open();
  const first = other(limiter, started, 'first');
  resume();
  other(limiter, started, 'second');
  first.unsubscribe();
  expect(started).toEqual(['first', 'a']);
});
