import { finalize, NEVER, of, Subject, VirtualTimeScheduler, type Observable } from 'rxjs';
import {
  awaitBarrier,
  CyclicBarrier,
  fanOut,
  Phaser,
  shareWhenReady,
  trackIn,
  WaitGroup,
} from '../../src/index.js';
import { SharedBarrier } from '../../src/threads/index.js';
import { record, unhandledErrors, useFakeTimers } from '../support/record.js';

useFakeTimers();

/** Something that several subscribers wait for, and what ends their wait. */
type Setup = () => [waiting: Observable<unknown>, end: () => unknown];

const atBarrier =
  (
    make: () => CyclicBarrier | SharedBarrier,
    end: (barrier: CyclicBarrier | SharedBarrier) => unknown,
  ): Setup =>
  () => {
    const barrier = make();
    return [barrier.arrive(), () => end(barrier)];
  };

const shared =
  (end: (source: Subject<never>) => void): Setup =>
  () => {
    const source = new Subject<never>();
    return [source.pipe(shareWhenReady(2)), () => end(source)];
  };

const pastGrace =
  (waiting: (group: WaitGroup) => Observable<unknown>): Setup =>
  () => {
    const scheduler = new VirtualTimeScheduler();
    const group = new WaitGroup({ scheduler });
    group.add();
    return [waiting(group), () => (group.stop({ grace: 1 }).catch(() => {}), scheduler.flush())];
  };

const setups: Record<string, Setup> = {
  'a CyclicBarrier that releases': atBarrier(
    () => new CyclicBarrier(3),
    (barrier) => barrier.wait(),
  ),
  'a CyclicBarrier that breaks': atBarrier(
    () => new CyclicBarrier(3),
    (barrier) => barrier.abort(),
  ),
  'a SharedBarrier that releases': atBarrier(
    () => SharedBarrier.create(3),
    (barrier) => barrier.wait(),
  ),
  'a SharedBarrier that breaks': atBarrier(
    () => SharedBarrier.create(3),
    (barrier) => barrier.abort(),
  ),
  'a Phaser that breaks': () => {
    const phaser = new Phaser();
    phaser.register();
    return [phaser.register().arrive(), () => phaser.abort()];
  },
  awaitBarrier: () => {
    const barrier = new CyclicBarrier(3);
    return [of(1).pipe(awaitBarrier(barrier)), () => barrier.wait()];
  },
  'pools that stop on one signal': () => {
    const stop = new AbortController();
    return [NEVER.pipe(fanOut(() => NEVER, { concurrency: 1, stop: stop.signal })), () => stop.abort()];
  },
  'a group that becomes idle': () => {
    const group = new WaitGroup();
    return [group.whenIdle(), group.add()];
  },
  'whenIdle past the grace': pastGrace((group) => group.whenIdle()),
  'trackIn past the grace': pastGrace((group) => NEVER.pipe(trackIn(group))),
  'a shared source that completes': shared((source) => source.complete()),
  'a shared source that fails': shared((source) => source.error('failed')),
};

it.each(Object.keys(setups))("one subscriber's teardown that throws strands no other at %s", (name) => {
  const [waiting, end] = setups[name]();
  const boom = new Error('boom');
  const seen = [
    waiting.pipe(
      finalize(() => {
        throw boom;
      }),
    ),
    waiting,
  ].map((result) => record(result));
  expect(unhandledErrors(end)).toMatchObject([{ errors: [boom] }]);
  expect(seen[1].end).toBeDefined();
  expect(seen[0].end).toBe(seen[1].end);
});
