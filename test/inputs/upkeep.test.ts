// What we add to an input, what we ask of it, and what we spare it.
import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { lastValueFrom, NEVER, of, take, toArray } from 'rxjs';
import { barrierZip, pull, Valve } from '../../src/index.js';
import { isCollected } from '../support/collected.js';
import { counter } from '../support/counter.js';
import { record, settle } from '../support/record.js';

const readAll = (input: unknown) =>
  lastValueFrom(pull(input as AsyncIterable<unknown>, new Valve()).pipe(toArray()));

it('closing a generator makes no promise', () => {
  const input = counter();
  let promises = 0;
  const hook = createHook({ init: (_id, type) => void (type === 'PROMISE' && promises++) }).enable();
  record(pull(input.iterable(), new Valve()).pipe(take(1)));
  hook.disable();
  expect([input.closed, promises]).toEqual([true, 0]);
});

it('a signal is given one listener, however many operators watch it', () => {
  const { signal } = new AbortController();
  const listen = jest.spyOn(signal, 'addEventListener');
  for (let n = 0; n < 3; n++) record(barrierZip([NEVER], { signal }));
  expect(listen).toHaveBeenCalledTimes(1);
});

it("a stream that no pull has opened yet still flows to a 'data' listener", async () => {
  const [stream, heard] = [Readable.from(['a', 'b']), [] as unknown[]];
  pull(stream);
  stream.on('data', (chunk) => heard.push(chunk));
  await once(stream, 'end');
  expect(heard).toEqual(['a', 'b']);
});

it('a stream that is given to many pulls gets no more listeners than from one', () => {
  const stream = Readable.from([]);
  const listeners = () => (pull(stream), stream.eventNames().map((name) => stream.listenerCount(name)));
  expect(listeners()).toEqual(listeners());
});

it("a look-alike of Node's streams needs no `off` or `listenerCount`", async () => {
  const listeners: [string, () => void][] = [];
  const stream = {
    on: (event: string, listener: () => void) => listeners.push([event, listener]),
    pipe() {},
    destroy() {},
    async *[Symbol.asyncIterator]() {
      yield 'a';
    },
  };
  pull(stream);
  for (const [event, listener] of [...listeners]) if (event === 'resume') listener.call(stream);
  expect(await readAll(stream)).toEqual(['a']);
});

it('a look-alike of a web stream needs no `closed`', async () => {
  const values = ['a'].values();
  const getReader = () => ({ read: async () => values.next(), releaseLock() {} });
  expect(await readAll({ getReader })).toEqual(['a']);
});

it('a thenable party is not started once an earlier party has ended the zip', async () => {
  const then = jest.fn();
  const seen = record(barrierZip([of(), { then }]));
  await settle();
  expect([seen.end, then.mock.calls]).toEqual(['complete', []]);
});

it('a valve lets go of whoever has stopped watching it', async () => {
  const valve = new Valve();
  const watch = (note: object) => (Object.assign(valve.open$.subscribe(), { note }).unsubscribe(), valve);
  expect(await isCollected(watch)).toBe(true);
});
