import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ReadableStream } from 'node:stream/web';
import { expectTypeOf } from 'expect-type';
import { concat, defer, finalize, map, NEVER, Observable, of, range, Subject, throwError } from 'rxjs';
import { fanOut, Probe, pull, toAsyncIterable, Valve, type ToAsyncIterableOptions } from '../../src/index.js';
import { boom, eventually, pause } from '../inputs/feed.js';
import { useServer } from '../inputs/server.js';
import { deferred, dropLog, settle, unhandledErrors, upTo, useFakeTimers } from '../support/record.js';

const DONE = { value: undefined, done: true };

function iteratorOf<T>(source: Observable<T>, valve = new Valve(), options?: ToAsyncIterableOptions<T>) {
  return toAsyncIterable(source, valve, options)[Symbol.asyncIterator]();
}

/** `length` numbers through a valved pool, with an account of how far they were read. */
function pooled(length: number) {
  const valve = new Valve();
  const probe = new Probe('out');
  const input = { read: 0, isClosed: false };
  function* numbers() {
    try {
      while (input.read < length) yield input.read++;
    } finally {
      input.isClosed = true;
    }
  }
  const result = pull(numbers(), valve).pipe(
    fanOut(async (n) => n, { concurrency: 4, capacity: 4, overflow: valve, ordered: true }),
  );
  return { input, valve, probe, result, iterable: toAsyncIterable(result, valve, { probe }) };
}

describe('arguments', () => {
  const valve = new Valve();
  const call = toAsyncIterable as (...args: unknown[]) => unknown;
  const count = 'a whole number of at least 1';

  it.each([
    [[[1], valve], TypeError, 'source must be an Observable; got [object Array]'],
    [[NEVER, undefined, {}], TypeError, 'valve must be a Valve; got undefined'],
    [[NEVER, { capacity: 1 }, {}], TypeError, 'valve must be a Valve; got [object Object]'],
    [[NEVER, valve, 16], TypeError, 'options must be a plain object; got 16'],
    [[NEVER, valve, { capacity: 0 }], RangeError, `capacity must be ${count}; got 0`],
    [[NEVER, valve, { capacity: 1.5 }], RangeError, `capacity must be ${count}; got 1.5`],
    [[NEVER, valve, { capacity: Infinity }], RangeError, `capacity must be ${count}; got Infinity`],
    [[NEVER, valve, { capacity: '2' }], TypeError, `capacity must be ${count}; got "2"`],
    [[NEVER, valve, { onDrop: 1 }], TypeError, 'onDrop must be a function; got 1'],
    [[NEVER, valve, { probe: {} }], TypeError, 'probe must be a Probe; got [object Object]'],
  ])('are refused at the call (%#)', (args, Fault, message) => {
    expect(() => call(...args)).toThrow(Fault);
    expect(() => call(...args)).toThrow(new Error(`toAsyncIterable: ${message}`));
  });

  it('give the type of the values', () => {
    const iterable = toAsyncIterable(of('a'), valve, {
      onDrop: (value) => expectTypeOf(value).toEqualTypeOf<string>(),
    });
    expectTypeOf(iterable).toEqualTypeOf<AsyncIterable<string>>();
    // @ts-expect-error It takes an Observable only.
    expect(() => toAsyncIterable(Promise.resolve(1), valve)).toThrow(TypeError);
  });
});

describe('an iterator', () => {
  it('subscribes at its first next(), each for itself', async () => {
    let subscriptions = 0;
    const iterable = toAsyncIterable(
      defer(() => of(++subscriptions)),
      new Valve(),
    );
    const [first, second] = [iterable[Symbol.asyncIterator](), iterable[Symbol.asyncIterator]()];
    expect(subscriptions).toBe(0);
    expect(await Promise.all([second.next(), first.next(), second.next()])).toEqual([
      { value: 1, done: false },
      { value: 2, done: false },
      DONE,
    ]);
  });

  it('never subscribes once it has been returned', async () => {
    const subscribe = jest.fn();
    const iterator = iteratorOf(new Observable(subscribe));
    expect(await iterator.return!('bye')).toEqual({ value: 'bye', done: true });
    expect(await iterator.next()).toEqual(DONE);
    expect(subscribe).not.toHaveBeenCalled();
  });

  it('can be handed on to for await', async () => {
    const iterator = iteratorOf(of(1, 2, 3)) as AsyncIterableIterator<number>;
    await iterator.next();
    const rest = [];
    for await (const value of iterator) rest.push(value);
    expect(rest).toEqual([2, 3]);
  });

  it('holds the valve at 16 unread values by default', () => {
    const [source, valve] = [new Subject<number>(), new Valve()];
    void iteratorOf(source, valve).next();
    for (const n of upTo(16)) source.next(n);
    expect(valve.open).toBe(true);
    source.next(16);
    expect(valve.open).toBe(false);
  });

  it.each([boom, undefined])('gives the error %p once, after the unread values', async (error) => {
    const iterator = iteratorOf(
      concat(
        of(1, 2),
        throwError(() => error),
      ),
    );
    expect(await Promise.allSettled(upTo(4).map(() => iterator.next()))).toEqual([
      { status: 'fulfilled', value: { value: 1, done: false } },
      { status: 'fulfilled', value: { value: 2, done: false } },
      { status: 'rejected', reason: error },
      { status: 'fulfilled', value: DONE },
    ]);
  });

  it('does not wait for a value that is a promise', async () => {
    const { promise } = deferred();
    expect((await iteratorOf(of(promise)).next()).value).toBe(promise);
  });

  it('unsubscribes inside return(), and ends the calls that are pending', async () => {
    const source = new Subject();
    const iterator = iteratorOf(source);
    const pending = [iterator.next(), iterator.next()];
    void iterator.return!();
    expect(source.observed).toBe(false);
    expect(await Promise.all(pending)).toEqual([DONE, DONE]);
  });

  it('lets go of the valve last, so that the source is not read on', async () => {
    const valve = new Valve();
    const log: unknown[] = [];
    const source = pull('abcd', valve).pipe(finalize(() => log.push('unsubscribed')));
    const iterator = iteratorOf(source, valve, {
      capacity: 2,
      onDrop: (...drop) => log.push(drop.join(' ')),
    });
    await iterator.next();
    valve.open$.subscribe((open) => log.push(open));
    await iterator.return!();
    expect(log).toEqual([false, 'unsubscribed', 'b unsubscribed', 'c unsubscribed', true]);
  });

  it('keeps 20,000 values of a source that ignores the valve, and answers as many overlapping calls', async () => {
    const early = iteratorOf(range(0, 20_000));
    const source = new Subject<number>();
    const late = iteratorOf(source);
    const answers = [early, late].map((iterator) => Promise.all(upTo(20_000).map(() => iterator.next())));
    range(0, 20_000).subscribe(source);
    for (const all of await Promise.all(answers)) expect(all.every(({ value }, i) => value === i)).toBe(true);
  });

  describe('with no reader left to tell', () => {
    useFakeTimers();

    it('reports what onDrop or a teardown throws as unhandled, and still cleans up', async () => {
      const valve = new Valve();
      const fail = (error: unknown) => () => {
        throw error;
      };
      const source = new Observable<number>((subscriber) => {
        upTo(3).forEach((n) => subscriber.next(n));
        return fail('teardown');
      });
      const onDrop = jest.fn(fail(boom));
      const iterator = iteratorOf(source, valve, { capacity: 1, onDrop });
      void iterator.next();
      const errors = unhandledErrors(() => void iterator.return!());
      expect(errors).toEqual([expect.objectContaining({ errors: ['teardown'] }), boom]);
      expect([onDrop.mock.calls.length, valve.open]).toEqual([2, true]);
      expect(await iterator.next()).toEqual(DONE);
    });
  });
});

describe('for await', () => {
  it('that takes 5 of 50,000 has a few dozen read', async () => {
    const { input, valve, probe, iterable } = pooled(50_000);
    const taken = [];
    for await (const n of iterable) {
      await settle();
      if (taken.push(n) === 5) break;
    }
    expect(taken).toEqual(upTo(5));
    expect(input.read).toBeLessThan(36);
    expect([input.isClosed, valve.open]).toEqual([true, true]);
    expect(probe.read()).toMatchObject({ taken: input.read, delivered: 5, dropped: input.read - 5, held: 0 });
  });

  it('whose body throws drops the unread', async () => {
    const { drops, onDrop } = dropLog();
    const loop = async () => {
      for await (const n of toAsyncIterable(of(1, 2), new Valve(), { onDrop })) throw n;
    };
    await expect(loop()).rejects.toBe(1);
    expect(drops).toEqual([[2, 'unsubscribed']]);
  });
});

describe('Readable.from, in stream.pipeline,', () => {
  const { serve } = useServer();
  const writable = (write: (n: number, done: (error?: Error) => void) => void) =>
    new Writable({ objectMode: true, write: (n, _, done) => write(n, done) });

  it('stays a bounded distance ahead of a slow writable, and gives it everything', async () => {
    const { input, iterable } = pooled(1000);
    const written: number[] = [];
    let furthest = 0;
    const slow = writable((n, done) => {
      furthest = Math.max(furthest, input.read - written.push(n));
      setImmediate(done);
    });
    await pipeline(Readable.from(iterable), slow);
    expect(written).toEqual(upTo(1000));
    // 16 in the writable, 16 at most in the readable, 16 unread, and 8 in the pool.
    expect(furthest).toBeLessThanOrEqual(56);
  });

  it('stops when the writable fails', async () => {
    const { input, valve, iterable } = pooled(50_000);
    const failing = writable((n, done) => setImmediate(done, n === 3 ? boom : undefined));
    await expect(pipeline(Readable.from(iterable), failing)).rejects.toBe(boom);
    expect(await eventually(() => input.isClosed && valve.open)).toBe(true);
    expect(input.read).toBeLessThanOrEqual(60);
  });

  it('unsubscribes from an idle source when the writable fails', async () => {
    const source = new Subject<number>();
    const failing = writable((_, done) => setImmediate(done, boom));
    const piping = pipeline(Readable.from(toAsyncIterable(concat(of(1), source), new Valve())), failing);
    await expect(piping).rejects.toBe(boom);
    expect(await eventually(() => !source.observed)).toBe(true);
  });

  it("fails with the source's error", async () => {
    const readable = Readable.from(
      toAsyncIterable(
        throwError(() => boom),
        new Valve(),
      ),
    );
    await expect(
      pipeline(
        readable,
        writable((_, done) => done()),
      ),
    ).rejects.toBe(boom);
  });

  async function download(source: Observable<string>, valve: Valve) {
    const end = deferred<unknown>();
    const address = serve((_, response) => {
      pipeline(Readable.from(toAsyncIterable(source, valve)), response).then(end.resolve, end.resolve);
    });
    const [answer] = (await once(get(address), 'response')) as [IncomingMessage];
    return { answer, end: end.promise };
  }

  it('waits for an HTTP client that does not read, and stops when it leaves', async () => {
    const { input, valve, result } = pooled(50_000);
    const line = 'x'.repeat(1 << 16);
    const { answer, end } = await download(result.pipe(map(() => line)), valve);
    await eventually(async () => {
      const before = input.read;
      await pause(20);
      return input.read === before;
    });
    expect([valve.open, input.isClosed]).toEqual([false, false]);
    answer.destroy();
    expect(await end).toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
    expect(await eventually(() => input.isClosed && valve.open)).toBe(true);
    // What the sockets can buffer is a few MB.
    expect(input.read).toBeLessThan(2000);
  });

  it('unsubscribes from an idle source when the HTTP client leaves', async () => {
    const source = new Subject<string>();
    const { answer, end } = await download(concat(of('hello'), source), new Valve());
    expect(source.observed).toBe(true);
    answer.destroy();
    expect(await end).toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
    expect(await eventually(() => !source.observed)).toBe(true);
  });
});

describe('ReadableStream.from', () => {
  it('reads on demand, and its cancel closes the input', async () => {
    const { input, valve, iterable } = pooled(50_000);
    const reader = ReadableStream.from(iterable).getReader();
    await settle();
    expect(input.read).toBe(0);
    expect([await reader.read(), await reader.read()].map(({ value }) => value)).toEqual([0, 1]);
    await settle();
    await reader.cancel();
    expect(input.read).toBeLessThan(36);
    expect([input.isClosed, valve.open]).toEqual([true, true]);
  });

  it('unsubscribes when it is cancelled during a read', async () => {
    const source = new Subject();
    const reader = ReadableStream.from(toAsyncIterable(source, new Valve())).getReader();
    const read = reader.read();
    await settle();
    expect(source.observed).toBe(true);
    await reader.cancel();
    expect([source.observed, await read]).toEqual([false, DONE]);
  });

  it('gives the values, and then the error', async () => {
    const source = concat(
      of(1),
      throwError(() => boom),
    );
    const reader = ReadableStream.from(toAsyncIterable(source, new Valve())).getReader();
    expect(await reader.read()).toEqual({ value: 1, done: false });
    await expect(reader.read()).rejects.toBe(boom);
  });
});
