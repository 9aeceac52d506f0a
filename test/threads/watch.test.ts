import { EventEmitter } from 'node:events';
import { SharedBarrier } from '../../src/threads/index.js';
import { brokenBy, follow } from './support.js';

const WHY = 'a watched worker failed';

describe('watch, with a Node worker', () => {
  function watching(threadId = 1) {
    const barrier = SharedBarrier.create(2);
    const worker = Object.assign(new EventEmitter(), { threadId });
    const waiter = follow(barrier.arrive());
    return { barrier, worker, waiter, stop: barrier.watch(worker) };
  }

  it('breaks on an error, and not again on the exit that follows', () => {
    const { barrier, worker, waiter } = watching();
    const error = new Error('boom');
    worker.emit('error', error);
    expect(waiter.outcome).toEqual(brokenBy(WHY, error));
    barrier.reset();
    worker.emit('exit', 1);
    expect([barrier.broken, worker.eventNames()]).toEqual([false, []]);
  });

  it('breaks on an abnormal exit', () => {
    const { worker, waiter } = watching();
    worker.emit('exit', 3);
    expect(waiter.outcome).toEqual(brokenBy(WHY, new Error('The worker exited with code 3')));
  });

  it('breaks at once if the worker has gone', () => {
    const { worker, waiter } = watching(-1);
    expect(waiter.outcome).toEqual(
      brokenBy(WHY, new Error('The worker had exited before watch() was called')),
    );
    expect(worker.eventNames()).toEqual([]);
  });

  it.each(['a normal exit', 'being stopped'])('lets go, without a break, on %s', (how) => {
    const { barrier, worker, stop } = watching();
    if (how === 'a normal exit') worker.emit('exit', 0);
    else stop();
    expect(worker.eventNames()).toEqual([]);
    expect(barrier.waitSync()).toEqual({ generation: 0, index: 1 });
  });
});

describe('watch, with a web worker', () => {
  it('breaks on each error event, until it is stopped', async () => {
    const barrier = SharedBarrier.create(1);
    const [worker, event] = [new EventTarget(), new Event('error')];
    const stop = barrier.watch(worker);
    for (let round = 0; round < 2; round++) {
      worker.dispatchEvent(event);
      await expect(barrier.wait()).rejects.toEqual(brokenBy(WHY, event));
      barrier.reset();
    }
    stop();
    worker.dispatchEvent(event);
    expect(barrier.broken).toBe(false);
  });
});
