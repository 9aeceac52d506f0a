import { concat, NEVER, of, Subject } from 'rxjs';
import { toAsyncIterable, Valve } from '../../src/index.js';
import { dropLog } from '../support/record.js';

it('an error thrown into a yield* of toAsyncIterable stays that error, and unsubscribes', async () => {
  const { drops, onDrop } = dropLog();
  async function* delegating() {
    yield* toAsyncIterable(concat(of(1, 2), NEVER), new Valve(), { onDrop });
  }
  const [iterator, boom] = [delegating(), new Error('boom')];
  await iterator.next();
  await expect(iterator.throw(boom)).rejects.toBe(boom);
  expect(drops).toEqual([[2, 'unsubscribed']]);
});

it('its iterator can be disposed of, as a generator can', async () => {
  const source = new Subject<number>();
  const iterator = toAsyncIterable(source, new Valve())[Symbol.asyncIterator]();
  const pending = iterator.next();
  await (iterator as unknown as AsyncDisposable)[Symbol.asyncDispose]();
  expect([source.observed, await pending]).toEqual([false, { value: undefined, done: true }]);
});
