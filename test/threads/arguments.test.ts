import * as threads from '../../src/threads/index.js';
import { attempt, replacing, stateOf } from './support.js';

const { SharedBarrier } = threads;
const barrier = SharedBarrier.create(1);

function expectRefusal(call: () => unknown, kind: ErrorConstructor, message: string): void {
  const error = attempt(call);
  expect(error).toBeInstanceOf(kind);
  expect(error).toHaveProperty('message', message);
  expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: 0 });
}

it('exports SharedBarrier alone', () => {
  expect(Object.keys(threads)).toEqual(['SharedBarrier']);
});

describe('SharedBarrier.create', () => {
  it.each([
    [0, RangeError, '0'],
    [1.5, RangeError, '1.5'],
    [NaN, RangeError, 'NaN'],
    [2 ** 20 + 1, RangeError, '1048577'],
    ['2', TypeError, '"2"'],
    [undefined, TypeError, 'undefined'],
  ])('refuses %p parties', (parties, kind, shown) => {
    const message = `SharedBarrier.create: parties must be a whole number from 1 to 1048576; got ${shown}`;
    expectRefusal(() => SharedBarrier.create(parties as never), kind, message);
  });

  it('accepts the largest count', () => {
    expect(SharedBarrier.from(SharedBarrier.create(2 ** 20).buffer).parties).toBe(2 ** 20);
  });
});

describe('SharedBarrier.from', () => {
  const bytes = new Uint8Array(barrier.buffer);
  const rule =
    'SharedBarrier.from: buffer must be the .buffer of a barrier made by SharedBarrier.create, ' +
    'sent by postMessage or workerData';

  it.each([
    ['other shared memory', new SharedArrayBuffer(bytes.length), '[object SharedArrayBuffer]'],
    ['empty shared memory', new SharedArrayBuffer(0), '[object SharedArrayBuffer]'],
    ['a part of the buffer', barrier.buffer.slice(0, 256), '[object SharedArrayBuffer]'],
    ['an unshared copy', bytes.slice().buffer, '[object ArrayBuffer]'],
    ['a view', bytes, '[object Uint8Array]'],
    ['the barrier itself', barrier, '[object SharedBarrier]'],
    ['nothing', undefined, 'undefined'],
  ])('refuses %s', (_, buffer, shown) => {
    expectRefusal(() => SharedBarrier.from(buffer as never), TypeError, `${rule}; got ${shown}`);
  });

  it('sends a caller of new to create', () => {
    expectRefusal(() => Reflect.construct(SharedBarrier, [2]), TypeError, `${rule}; got 2`);
  });
});

describe('without SharedArrayBuffer', () => {
  replacing(globalThis, 'SharedArrayBuffer', undefined);

  it.each([
    ['create', () => SharedBarrier.create(2)],
    ['from', () => SharedBarrier.from(barrier.buffer)],
  ])('%s names the headers to send', (name, call) => {
    const message =
      `SharedBarrier.${name}: SharedArrayBuffer is missing, as on a page without cross-origin isolation; serve the ` +
      `page with "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"`;
    expectRefusal(call, TypeError, message);
  });
});

describe.each(['arrive', 'wait', 'waitSync'] as const)('%s', (way) => {
  const cases: [unknown, ErrorConstructor, string][] = [
    [100, TypeError, 'options must be a plain object; got 100'],
    [null, TypeError, 'options must be a plain object; got null'],
    [{ timeout: -1 }, RangeError, 'timeout must be a number of ms, 0 or more; got -1'],
    [{ timeout: NaN }, RangeError, 'timeout must be a number of ms, 0 or more; got NaN'],
    [{ timeout: '5' }, TypeError, 'timeout must be a number of ms, 0 or more; got "5"'],
    [{ action: true }, TypeError, 'action must be a function; got true'],
    way === 'waitSync'
      ? [
          { signal: new AbortController().signal },
          TypeError,
          'signal must be left out, as it cannot fire on a blocked thread (use wait() or arrive()); got [object AbortSignal]',
        ]
      : [{ signal: {} }, TypeError, 'signal must be an AbortSignal; got [object Object]'],
  ];

  it.each(cases)('refuses %p at the call, and does not arrive', (options, kind, message) => {
    expectRefusal(() => barrier[way](options as never), kind, `SharedBarrier.${way}: ${message}`);
  });
});

describe('watch', () => {
  const method = () => {};

  it.each([
    {},
    { on: method },
    { off: method },
    { addEventListener: method },
    { removeEventListener: method },
  ])('refuses %p', (worker) => {
    const message =
      'SharedBarrier.watch: worker must be a Worker, of node:worker_threads or of a browser; got [object Object]';
    expectRefusal(() => barrier.watch(worker as never), TypeError, message);
  });
});
