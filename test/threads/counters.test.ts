import { Subject } from 'rxjs';
import { SharedBarrier } from '../../src/threads/index.js';
import { openMemory, RING_LENGTH } from '../../src/threads/memory.js';
import {
  brokenBy,
  follow,
  microtasks,
  setState,
  stateOf,
  twoThreads,
  useSimulatedHost,
  wasReset,
} from './support.js';

useSimulatedHost();

describe.each([2 ** 31, 2 ** 32])('where the generation passes %d', (edge) => {
  const after = edge % 2 ** 32;

  it.each([undefined, jest.fn()])('waiters are released, with action %p', async (action) => {
    const [here, there] = twoThreads(2);
    setState(here, { generation: edge - 1, count: 0 });
    for (const generation of [edge - 1, after, after + 1]) {
      expect(here.generation).toBe(generation);
      const arrivals = await Promise.all([here.wait(), there.wait({ action })]);
      expect(arrivals).toEqual([0, 1].map((index) => ({ generation, index })));
      if (action) expect(action).toHaveBeenLastCalledWith(generation);
    }
  });

  it('a reset is not taken for a release', async () => {
    const [here, there] = twoThreads(2);
    setState(here, { generation: edge - 1, count: 0 });
    const waiting = here.wait();
    there.reset();
    await expect(waiting).rejects.toEqual(wasReset);
    expect(here.generation).toBe(after);
  });

  it('a break put off by an action keeps its cause', () => {
    const barrier = SharedBarrier.create(1);
    setState(barrier, { generation: edge - 1, count: 0 });
    const [gate, controller] = [new Subject<void>(), new AbortController()];
    follow(barrier.arrive({ action: () => gate }));
    follow(barrier.arrive({ signal: controller.signal }));
    controller.abort('enough');
    gate.complete();
    expect(follow(barrier.arrive()).outcome).toEqual(brokenBy('a waiter was aborted', 'enough'));
  });
});

describe('the count of arrivals', () => {
  const FULL = 2 ** 27 - 1;

  it('is folded into the generation before it can overflow', () => {
    const barrier = SharedBarrier.create(1);
    setState(barrier, { generation: 0, count: FULL - 1 });
    for (let trip = 0; trip < 3; trip++) barrier.waitSync();
    expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: FULL + 2 });
  });

  it('cannot overflow on a broken barrier either', () => {
    const barrier = SharedBarrier.create(2);
    setState(barrier, { generation: 0, count: FULL - 1, fault: 'abort() was called' });
    for (let trip = 0; trip < 3; trip++) expect(() => barrier.waitSync()).toThrow('abort() was called');
  });
});

describe.each([0, 2 ** 31 - 2, -2])('a waiter that wakes late, with the count of resets at %d,', (resets) => {
  async function outcomeAfter(events: (other: SharedBarrier) => void): Promise<unknown> {
    const [here, there] = twoThreads(2);
    openMemory('test', here.buffer).resetCount[0] = resets;
    there.reset();
    const waiter = follow(here.arrive());
    events(there);
    await microtasks();
    return waiter.outcome;
  }

  function resetOften(barrier: SharedBarrier, times: number): void {
    for (let reset = 0; reset < times; reset++) barrier.reset();
  }

  it('knows that it was released before the resets', async () => {
    const outcome = await outcomeAfter((other) => (other.waitSync(), resetOften(other, RING_LENGTH - 1)));
    expect(outcome).toEqual({ generation: 1, index: 0 });
  });

  it('knows that it was reset before the releases', async () => {
    const outcome = await outcomeAfter((other) => {
      other.reset();
      follow(other.arrive());
      other.waitSync();
      other.reset();
    });
    expect(outcome).toEqual(wasReset);
  });

  it('knows what broke the barrier that has since been mended', async () => {
    const outcome = await outcomeAfter((other) => (other.abort(), resetOften(other, 3)));
    expect(outcome).toEqual(brokenBy('abort() was called'));
  });

  it.each([RING_LENGTH, 3 * RING_LENGTH])(
    'is told of a reset once %d have wiped the record',
    async (times) => {
      expect(await outcomeAfter((other) => (other.waitSync(), resetOften(other, times)))).toEqual(wasReset);
    },
  );
});
