// Alone in its file, because any other wait would switch contexts on for it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { of } from 'rxjs';
import { Valve, valveStage } from '../../src/index.js';

const valve = new Valve();

it("a program's first wait keeps its context, at a valve that it knows only through a wrapper", () => {
  const wrapper = {
    get open() {
      return valve.open;
    },
    open$: valve.open$,
    hold: () => valve.hold(),
  };
  const [storage, seen, release] = [new AsyncLocalStorage<string>(), [] as unknown[], valve.hold()];
  storage.run('waiter', () =>
    of(1)
      .pipe(valveStage(wrapper))
      .subscribe(() => seen.push(storage.getStore())),
  );
  storage.run('opener', release);
  expect(seen).toEqual(['waiter']);
});
