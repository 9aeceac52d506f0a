// A context is noted only where it is needed.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { of } from 'rxjs';
import { limitBy, Limiter, WaitGroup } from '../../src/index.js';

const storage = new AsyncLocalStorage<string>();

function contextAfterWait() {
  const limiter = new Limiter();
  const resume = limiter.pause();
  let seen: unknown;
  const call = of(1).pipe(limitBy(limiter));
  storage.run('waiter', () => call.subscribe(() => (seen = storage.getStore())));
  storage.run('other', resume);
  return seen;
}

// Here, so that it is the first whichever tests run.
const afterFirstWait = contextAfterWait();

it('the first wait of a program keeps its context, and later ones do not ask the host again', () => {
  const ask = jest.spyOn(process, 'getBuiltinModule');
  const afterSecondWait = contextAfterWait();
  const asked = ask.mock.calls.length;
  ask.mockRestore();
  expect([afterFirstWait, afterSecondWait, asked]).toEqual(['waiter', 'waiter', 0]);
});

function contextsNotedBy(work: () => unknown) {
  let count = 0;
  const hook = createHook({ init: (_id, type) => void (type === 'rxjs-barrier' && count++) }).enable();
  try {
    work();
  } finally {
    hook.disable();
  }
  return count;
}

it('a wait that is over at once notes none', () => {
  const group = new WaitGroup();
  const wait = () => group.whenIdle().subscribe();
  expect(contextsNotedBy(wait)).toBe(0);
  group.add();
  expect(contextsNotedBy(wait)).toBe(1);
});

it('a task that waits notes none, since its promise has one', () => {
  const limiter = new Limiter();
  limiter.pause();
  expect(contextsNotedBy(() => limiter.run(() => 1))).toBe(0);
  expect(contextsNotedBy(() => of(1).pipe(limitBy(limiter)).subscribe())).toBe(1);
});
