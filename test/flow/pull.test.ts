import { PassThrough, Readable } from 'node:stream';
import { BehaviorSubject, lastValueFrom, take, toArray } from 'rxjs';
import { pull, Valve } from '../../src/index.js';
import { counter } from '../support/counter.js';
import { deferred, dropLog, record, settle, upTo } from '../support/record.js';

const boom = new Error('boom');

function webStream(values: Iterator<number>) {
  const source: UnderlyingDefaultSource<number> = {
    pull(controller) {
      const { done, value } = values.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void values.return!(),
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

async function* slowly(values: Iterable<number>) {
  yield* values;
}

describe.each([
  ['an iterable', (values: Generator<number>) => values],
  ['an async iterable', slowly],
  ['a Node stream', (values: Generator<number>) => Readable.from(values)],
  ['a web stream', webStream],
])('pulling %s', (_, wrap) => {
  it('reads it to the end', async () => {
    const input = wrap(
      (function* () {
        yield* upTo(3);
      })(),
    );
    expect(await lastValueFrom(pull(input, new Valve()).pipe(toArray()))).toEqual([0, 1, 2]);
  });

  it('emits only while the valve is open, and closes it when the result is', async () => {
    const numbers = counter();
    const valve = new Valve();
    let release = valve.hold();
    const seen = record(
      pull<number>(wrap(numbers.iterable()), valve).pipe(take(4)),
      (n) => n === 1 && (release = valve.hold()),
    );
    for (const count of [0, 2, 4]) {
      await settle();
      expect(seen.values).toEqual(upTo(count));
      release();
    }
    expect(numbers.closed).toBe(true);
  });

  it('fails as it does', async () => {
    const input = wrap(
      (function* () {
        yield 0;
        throw boom;
      })(),
    );
    await expect(lastValueFrom(pull(input, new Valve()))).rejects.toBe(boom);
  });
});

it('a watcher of a valve can shut and open it 100,000 times', () => {
  const valve = new Valve();
  let openings = 0;
  valve.open$.subscribe((open) => open && ++openings < 100_000 && valve.hold()());
  expect(openings).toBe(100_000);
});

describe('pull', () => {
  it('stops watching its valve at the end', () => {
    const open$ = new BehaviorSubject(false);
    const seen = record(pull([1], { open: false, open$, hold: () => () => {} }));
    expect(open$.observed).toBe(true);
    seen.subscription.unsubscribe();
    expect(open$.observed).toBe(false);
  });

  it('reads a web stream that cannot be iterated', async () => {
    const stream = Readable.toWeb(Readable.from([1, 2]));
    const readerOnly = { getReader: () => stream.getReader() } as ReadableStream<number>;
    expect(await lastValueFrom(pull(readerOnly, new Valve()).pipe(toArray()))).toEqual([1, 2]);
  });

  it('gives a read in flight to onDrop, and does not wait for the iterator to return', async () => {
    const read = deferred<IteratorResult<string>>();
    const close = jest.fn(() => new Promise<never>(() => {}));
    const { drops, onDrop } = dropLog();
    const input = { [Symbol.asyncIterator]: () => ({ next: () => read.promise, return: close }) };
    record(pull(input, new Valve(), { onDrop })).subscription.unsubscribe();
    expect(close).toHaveBeenCalledTimes(1);
    read.resolve({ value: 'late', done: false });
    await settle();
    expect([drops, close.mock.calls.length]).toEqual([[['late', 'unsubscribed']], 1]);
  });

  it('closes streams at once, though a read of theirs never ends', async () => {
    const cancel = jest.fn();
    const [node, web] = [new PassThrough(), new ReadableStream({ cancel })];
    for (const stream of [node, web]) {
      const { subscription } = record(pull(stream, new Valve()));
      await settle();
      subscription.unsubscribe();
    }
    expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
    await settle();
    expect(web.locked).toBe(false);
  });

  it('reports an error that a Node stream had while the valve was shut', async () => {
    const valve = new Valve();
    const release = valve.hold();
    const stream = new PassThrough();
    const seen = record(pull(stream, valve));
    stream.destroy(boom);
    await settle();
    release();
    await settle();
    expect(seen.error).toBe(boom);
  });

  it('fails on a web stream that is locked', () => {
    const stream = new ReadableStream();
    stream.getReader();
    expect(record(pull(stream, new Valve())).error).toMatchObject({ name: 'TypeError' });
  });

  it.each(['on', 'destroy'])('does not take an async iterable with only %s() for a stream', (method) => {
    const [other, close] = [jest.fn(), jest.fn()];
    const input = {
      [method]: other,
      [Symbol.asyncIterator]: () => ({ next: () => new Promise<never>(() => {}), return: close }),
    };
    record(pull(input, new Valve())).subscription.unsubscribe();
    expect([other.mock.calls.length, close.mock.calls.length]).toEqual([0, 1]);
  });

  it.each([Symbol.iterator, Symbol.asyncIterator])(
    'fails on a %p whose result is no object',
    async (kind) => {
      const seen = record(pull({ [kind]: () => ({ next: () => 7 }) } as never, new Valve()));
      await settle();
      expect(seen.error).toEqual(new TypeError('An iterator result must be an object'));
    },
  );

  it.each([
    [
      Symbol.iterator,
      () => {
        throw boom;
      },
    ],
    [Symbol.asyncIterator, () => Promise.reject(boom)],
  ])('ends quietly though closing a %p fails', async (kind, close) => {
    const input = { [kind]: () => ({ next: () => ({ value: 1, done: false }), return: close }) };
    const seen = record(pull(input as never, new Valve()).pipe(take(1)));
    await settle();
    expect(seen).toMatchObject({ values: [1], end: 'complete' });
  });
});
