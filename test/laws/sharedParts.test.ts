// Small promises of the parts that all operators share.
import { NEVER, of } from 'rxjs';
import {
  broadcast,
  CyclicBarrier,
  fanOut,
  Phaser,
  Probe,
  reorderStage,
  Valve,
  WaitGroup,
} from '../../src/index.js';
import { SharedBarrier } from '../../src/threads/index.js';
import { record } from '../support/record.js';

it('each object tells its name in its tag', () => {
  const objects = [
    new Valve(),
    new Probe('p'),
    new WaitGroup(),
    new Phaser().register(),
    SharedBarrier.create(1),
  ];
  expect(objects.map((object) => Object.prototype.toString.call(object))).toEqual(
    ['Valve', 'Probe', 'WaitGroup', 'Party', 'SharedBarrier'].map((name) => `[object ${name}]`),
  );
});

it('a signal still stops one pool after another has ended', () => {
  const controller = new AbortController();
  const [first, second] = [0, 1].map(() =>
    record(NEVER.pipe(fanOut(() => NEVER, { concurrency: 1, stop: controller.signal }))),
  );
  first.subscription.unsubscribe();
  controller.abort();
  expect(second.end).toBe('complete');
});

it("a copy of a worker's job has no spawn", () => {
  const { values } = record(of(1).pipe(broadcast([(_value, _index, job) => of(Object.keys({ ...job }))])));
  expect(values).toEqual([[['signal']]]);
});

it('a stream that cannot be opened fails the pool whose stop it is', () => {
  const stop = {
    [Symbol.iterator](): never {
      throw 'closed';
    },
  };
  expect(record(NEVER.pipe(fanOut(() => NEVER, { concurrency: 1, stop }))).error).toBe('closed');
});

it('a position that is not finite is out of range, also after a good one', () => {
  expect(record(of(1, NaN).pipe(reorderStage(Number, { lateness: 0 }))).error).toBeInstanceOf(RangeError);
});

it("an async priority's promise is given a handler", () => {
  const promise = Promise.resolve(1);
  const then = jest.spyOn(promise, 'then');
  record(of(1).pipe(fanOut(() => NEVER, { concurrency: 1, priority: () => promise as never })));
  expect(then).toHaveBeenCalledWith(undefined, expect.any(Function));
});

it('a party that arrives again from its handler needs no stack', () => {
  const barrier = new CyclicBarrier(1);
  const arrive = (): unknown => barrier.generation < 5000 && barrier.arrive().subscribe(arrive);
  arrive();
  expect(barrier.generation).toBe(5000);
});
