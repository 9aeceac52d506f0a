import type { Observable, Subscription } from 'rxjs';
import { SharedBarrier, type Arrival } from '../../src/threads/index.js';
import { openMemory } from '../../src/threads/memory.js';
import { encode, type State } from '../../src/threads/state.js';

export interface Followed {
  /** The arrival or the error, once there is one. */
  outcome?: unknown;
  subscription: Subscription;
}

export function follow(arrival$: Observable<Arrival>): Followed {
  const followed = {} as Followed;
  let arrival: Arrival;
  followed.subscription = arrival$.subscribe({
    next: (value) => (arrival = value),
    complete: () => (followed.outcome = arrival),
    error: (error) => (followed.outcome = error),
  });
  return followed;
}

export function attempt(work: () => unknown): unknown {
  try {
    return work();
  } catch (error) {
    return error;
  }
}

/** Two objects on one buffer. They share nothing else, as if they were on two threads. */
export function twoThreads(parties: number): [SharedBarrier, SharedBarrier] {
  const here = SharedBarrier.create(parties);
  return [here, SharedBarrier.from(here.buffer)];
}

export function stateOf({ waiting, broken, generation }: SharedBarrier) {
  return { waiting, broken, generation };
}

/** Skips the billions of trips that it would take to get there. */
export function setState({ buffer }: SharedBarrier, state: State): void {
  openMemory('setState', buffer).word[0] = encode(state);
}

export function brokenBy(why: string, cause?: unknown): unknown {
  const message = `SharedBarrier: the barrier broke because ${why}; reset() mends it`;
  return expect.objectContaining({ name: 'BrokenBarrierError', message, cause });
}

export const wasReset: unknown = expect.objectContaining({
  name: 'BrokenBarrierError',
  message: expect.stringMatching(/^SharedBarrier: the barrier was reset/),
});

export function timedOut(generation: number, ms: number): unknown {
  const message = expect.stringContaining(
    `SharedBarrier: generation ${generation} was not full after ${ms} ms`,
  );
  return expect.objectContaining({ name: 'BarrierTimeoutError', message, generation });
}

export async function microtasks(): Promise<void> {
  for (let turn = 0; turn < 20; turn++) await undefined;
}

/** Sets a property for the tests of the enclosing block. */
export function replacing(owner: object, name: string, value: unknown): void {
  const original = Object.getOwnPropertyDescriptor(owner, name)!;
  beforeEach(() => void Object.defineProperty(owner, name, { value, configurable: true }));
  afterEach(() => void Object.defineProperty(owner, name, original));
}

/** Fakes the timers, and has `Atomics.notify` end async sleeps in a microtask, so that no test waits on the host. */
export function useSimulatedHost(): void {
  const sleepers = new WeakMap<ArrayBufferLike, (() => void)[]>();
  replacing(Atomics, 'waitAsync', (cell: Int32Array, index: number, token: number) => {
    if (cell[index] !== token) return { value: 'not-equal' };
    const others = sleepers.get(cell.buffer) ?? [];
    return { value: new Promise<void>((wake) => sleepers.set(cell.buffer, [...others, wake])) };
  });
  replacing(Atomics, 'notify', ({ buffer }: Int32Array) => {
    for (const wake of sleepers.get(buffer) ?? []) wake();
    sleepers.delete(buffer);
  });
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => {
    jest.restoreAllMocks();
    jest.useRealTimers();
  });
}
