// An RPC library's promise is a proxy that answers every property with a function, `subscribe` and `pipe` too.
import { MessageChannel } from 'node:worker_threads';
import { expose, wrap, type Endpoint } from 'comlink';
import { defaultIfEmpty, lastValueFrom, NEVER, of, throwError, timer, type Observable } from 'rxjs';
import {
  barrierZip,
  broadcast,
  CyclicBarrier,
  delayStage,
  fanOut,
  Limiter,
  supersteps,
  WaitGroup,
} from '../../src/index.js';
import { isRemotePromise } from '../../src/internal/arguments/promises.js';

let channel: MessageChannel;
const ask = () => wrap<{ answer: number }>(channel.port2 as unknown as Endpoint).answer;
beforeEach(() => {
  channel = new MessageChannel();
  expose({ answer: 42 }, channel.port1 as unknown as Endpoint);
});
afterEach(() => channel.port1.close());

it.each<[string, () => Observable<unknown>, unknown]>([
  ['a job', () => of(0).pipe(fanOut(ask, { concurrency: 1 })), 42],
  ['a recovery', () => of(0).pipe(fanOut(() => throwError(() => 0), { concurrency: 1, recover: ask })), 42],
  ['a worker', () => of(0).pipe(broadcast([ask])), [42]],
  ['a step', () => supersteps(0, { parties: 1, step: ask, merge: ([n]) => n, until: () => true }), 42],
  ['a party', () => barrierZip([ask()]), [42]],
  ['an action', () => barrierZip([[1]], { action: ask }), [1]],
  ["a barrier's action", () => new CyclicBarrier(1, { action: ask }).arrive(), { generation: 0, index: 0 }],
  [
    'stop',
    () => NEVER.pipe(fanOut(ask, { concurrency: 1, stop: ask() }), defaultIfEmpty('stopped')),
    'stopped',
  ],
  ['bypass', () => timer(0).pipe(delayStage(1e6, { bypass: ask() })), 0],
])('as %s it is awaited', async (_name, make, expected) => {
  expect(await lastValueFrom(make())).toEqual(expected);
});

it('and as a task of run, or of a WaitGroup', async () => {
  const group = new WaitGroup();
  group.go(ask);
  expect([await new Limiter().run(ask), await group.wait()]).toEqual([42, undefined]);
});

it('a proxy that answers every name but then is no promise', () => {
  const proxy = (then: unknown) => new Proxy({}, { get: (_, name) => (name === 'then' ? then : () => {}) });
  expect([isRemotePromise(proxy(() => {})), isRemotePromise(proxy(undefined))]).toEqual([true, false]);
});
