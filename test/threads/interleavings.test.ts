// Real threads hit a given race only by luck. Here one thread is stopped before each of its atomic steps in turn.
import { NEVER } from 'rxjs';
import { SharedBarrier } from '../../src/threads/index.js';
import { openMemory } from '../../src/threads/memory.js';
import { ResetLog } from '../../src/threads/resetLog.js';
import { SPINS } from '../../src/threads/spinner.js';
import {
  attempt,
  follow,
  microtasks,
  setState,
  stateOf,
  twoThreads,
  useSimulatedHost,
  type Followed,
} from './support.js';

useSimulatedHost();

type Move = (barrier: SharedBarrier) => Partial<Followed> | void;

const moves: Record<string, Move> = {
  arrive: (barrier) => follow(barrier.arrive()),
  'arrive with an action': (barrier) => follow(barrier.arrive({ action: () => NEVER })),
  abort: (barrier) => barrier.abort(),
  reset: (barrier) => barrier.reset(),
  'reset twice': (barrier) => (barrier.reset(), barrier.reset()),
  'reset and arrive': (barrier) => (barrier.reset(), follow(barrier.arrive())),
  'reset, arrive and reset': (barrier) => {
    barrier.reset();
    const waiter = follow(barrier.arrive());
    barrier.reset();
    return waiter;
  },
};
const singleMoves = Object.keys(moves).slice(0, 4);

/** Runs `work`, and `interruption` before its nth atomic step. Returns false if it has fewer steps. */
function interrupt(nth: number, work: () => void, interruption: () => void): boolean {
  const atomics = Atomics as unknown as Record<string, (...args: unknown[]) => unknown>;
  const names = ['load', 'add', 'or', 'compareExchange', 'notify'];
  const originals = Object.fromEntries(names.map((name) => [name, atomics[name]]));
  const restore = () =>
    names.forEach((name) => Object.defineProperty(Atomics, name, { value: originals[name] }));
  let steps = 0;
  for (const name of names) {
    const value = (...args: unknown[]) => {
      if (++steps === nth) interruption();
      return originals[name](...args);
    };
    Object.defineProperty(Atomics, name, { value });
  }
  try {
    work();
  } finally {
    restore();
  }
  return steps >= nth;
}

/** A barrier for two at which one party sleeps, and two more threads. */
function scene() {
  const barrier = SharedBarrier.create(2);
  barrier.reset();
  const [a, b] = [0, 1].map(() => SharedBarrier.from(barrier.buffer));
  const waiters: ReturnType<Move>[] = [follow(barrier.arrive())];
  const result = async (): Promise<string> => {
    await microtasks();
    const outcomes = Array.from(waiters, (waiter) => waiter?.outcome);
    return JSON.stringify([
      stateOf(barrier),
      // A reset that is entered twice takes up the room of another.
      openMemory('test', barrier.buffer).resetCount[0],
      outcomes.map((end) => (end instanceof Error ? end.message : end)),
    ]);
  };
  return { a, b, waiters, result };
}

describe.each(singleMoves)('%s', (first) => {
  it.each(Object.keys(moves))('is one indivisible step when another thread does: %s', async (second) => {
    const inSomeOrder = new Set<string>();
    for (const order of ['ab', 'ba']) {
      const { a, b, waiters, result } = scene();
      for (const turn of order) {
        if (turn === 'a') waiters[1] = moves[first](a);
        else waiters[2] = moves[second](b);
      }
      inSomeOrder.add(await result());
    }
    const seen = new Set<string>();
    for (let step = 1; ; step++) {
      const { a, b, waiters, result } = scene();
      const work = () => (waiters[1] = moves[first](a));
      if (!interrupt(step, work, () => (waiters[2] = moves[second](b)))) break;
      seen.add(await result());
    }
    expect(seen).toEqual(inSomeOrder);
  });
});

it('a thread that is slow to end its reset does not take a later one for its own', () => {
  const [slow, other] = twoThreads(2);
  jest.spyOn(ResetLog.prototype, 'record').mockImplementationOnce(() => {
    // The other thread ends that reset, and has just begun the next.
    setState(other, { generation: other.generation, count: 0, fault: 'reset() was called', resetting: true });
  });
  slow.reset();
  expect(stateOf(other)).toEqual({ waiting: 0, broken: false, generation: 2 });
});

it('a timeout and the last arrival agree on which came first', async () => {
  const seen = new Set<string>();
  for (let step = 1; ; step++) {
    const [a, ends] = [SharedBarrier.create(2), [] as unknown[]];
    const b = SharedBarrier.from(a.buffer);
    let other: Followed | undefined;
    const work = () => ends.push(attempt(() => a.waitSync({ timeout: 0 })));
    if (!interrupt(step, work, () => (other = follow(b.arrive())))) break;
    await microtasks();
    seen.add([...ends, other!.outcome].map((end) => (end instanceof Error ? end.name : 'released')).join());
    // The steps in between are all alike: looks at the state while spinning.
    if (step === 10) step = SPINS - 10;
  }
  expect([...seen]).toEqual(['released,released', 'BarrierTimeoutError,BrokenBarrierError']);
});

describe.each(['arrive', 'abort', 'reset'])('a thread killed at any step of %s', (move) => {
  it('leaves a barrier that abort wakes and reset mends', async () => {
    let step = 1;
    for (; ; step++) {
      const { a, b, waiters } = scene();
      const die = () => {
        throw new Error('killed');
      };
      const work = () => attempt(() => (move === 'arrive' ? a.waitSync() : moves[move](a)));
      if (!interrupt(step, work, die)) break;
      b.abort();
      await microtasks();
      expect(waiters[0]!.outcome).toBeDefined();
      b.reset();
      const { generation } = b;
      expect(await Promise.all([b.wait(), b.wait()])).toEqual([0, 1].map((index) => ({ generation, index })));
    }
    expect(step).toBeGreaterThan(4);
  });
});
