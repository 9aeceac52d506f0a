import { Readable } from 'node:stream';
import { EMPTY, NEVER, of, range, Subject, take, takeUntil, tap } from 'rxjs';
import {
  barrierZip,
  barrierZipWith,
  BarrierTimeoutError,
  CapacityError,
  UnevenPartiesError,
} from '../../src/index.js';
import { counter } from '../support/counter.js';
import {
  deferred,
  dropLog,
  record,
  settle,
  unhandledErrors,
  upTo,
  useFakeTimers,
} from '../support/record.js';

useFakeTimers();

describe('a pulled party', () => {
  it('is not read again while its value is in the action', () => {
    const numbers = counter();
    const [other, work] = [new Subject<number>(), new Subject<never>()];
    record(barrierZip([numbers.iterable(), other], { action: () => work }));
    other.next(1);
    expect(numbers.read).toBe(1);
    work.complete();
    expect(numbers.read).toBe(2);
  });

  it.each([
    [undefined, 1],
    [4, 4],
  ])('with capacity %p is read %p ahead, and returned at the end', async (capacity, ahead) => {
    for (const kind of ['iterable', 'asyncIterable'] as const) {
      const numbers = counter();
      const slow = new Subject<string>();
      const { drops, onDrop } = dropLog();
      const seen = record(barrierZip([numbers[kind](), slow], { capacity, onDrop }));
      await settle();
      expect(numbers.read).toBe(ahead);
      slow.next('a');
      await settle();
      expect([seen.values, numbers.read]).toEqual([[[0, 'a']], ahead + 1]);
      slow.complete();
      await settle();
      expect([seen.end, numbers.closed, drops]).toEqual([
        'complete',
        true,
        upTo(ahead).map((n) => [n + 1, 'leftover']),
      ]);
    }
  });

  it.each([
    ['an iterable', () => counter().iterable(), undefined],
    ['an array with a capacity', () => upTo(100), 2],
  ])('that is %s keeps up with a synchronous Observable that stands before it', (_, party, capacity) => {
    let sent = 0;
    const fast = range(0, 1000).pipe(tap(() => sent++));
    const { values } = record(barrierZip([fast, party()], { capacity }).pipe(take(3)));
    expect([values, sent]).toEqual([upTo(3).map((n) => [n, n]), 3]);
  });

  it('is not read while its value is in the action', async () => {
    const numbers = counter();
    const action = deferred();
    const seen = record(
      barrierZip([numbers.iterable()], {
        action: (_, generation) => (generation === 0 ? action.promise : NEVER),
      }),
    );
    expect(numbers.read).toBe(1);
    action.resolve();
    await settle();
    expect([seen.values, numbers.read]).toEqual([[[0]], 2]);
  });

  it('may be a Node stream or a web stream, closed even if the zip ends before reading it', async () => {
    const cancel = jest.fn();
    const [node, web] = [Readable.from([1]), new ReadableStream({ cancel })];
    expect(record(barrierZip([[], node, web], { capacity: 1 })).end).toBe('complete');
    await settle();
    expect([node.destroyed, cancel.mock.calls.length, web.locked]).toEqual([true, 1, false]);
  });

  it('gives a read in flight at the end to onDrop', async () => {
    const { drops, onDrop } = dropLog();
    record(barrierZip([counter().asyncIterable(), NEVER], { onDrop })).subscription.unsubscribe();
    await settle();
    expect(drops).toEqual([[0, 'unsubscribed']]);
  });
});

it('takes an Observable of another library as a party, even one that can be iterated', () => {
  const foreign = {
    [Symbol.observable ?? '@@observable']: () => of('pushed'),
    [Symbol.iterator]: () => ['pulled'].values(),
  };
  expect(record(barrierZip([foreign])).values).toEqual([['pushed']]);
});

it('fails instead of completing if onDrop throws on a leftover', () => {
  const onDrop = () => {
    throw 'no room';
  };
  const finish = () => expect(record(barrierZip([of(1), EMPTY], { onDrop })).error).toBe('no room');
  expect(unhandledErrors(finish)).toEqual([]);
});

describe('rows', () => {
  it('come from strings, array-likes, promises and interop Observables as they do in zip', async () => {
    const interop = { [Symbol.observable ?? '@@observable']: () => of(true), then: () => {} };
    const seen = record(barrierZip(['ab', { length: 1, 0: 'x' }, Promise.resolve(1), interop as never]));
    await settle();
    expect(seen).toMatchObject({ values: [['a', 'x', 1, true]], end: 'complete' });
  });

  it('keep a party named __proto__ as an ordinary key', () => {
    const [row] = record(barrierZip({ ['__proto__']: of({ polluted: true }) })).values;
    expect([Object.keys(row), 'polluted' in row]).toEqual([['__proto__'], false]);
  });
});

describe('an error says who and what to change', () => {
  it('on a timeout', () => {
    const seen = record(barrierZip({ price: of(1), stock: NEVER, tax: NEVER }, { timeout: 5 }));
    jest.advanceTimersByTime(5);
    expect(seen.error).toBeInstanceOf(BarrierTimeoutError);
    expect(seen.error).toMatchObject({
      generation: 0,
      missing: ['stock', 'tax'],
      message: `barrierZip: generation 0 lacks party "stock", "tax", after 5 ms; raise timeout or set onTimeout to 'fill'`,
    });
  });

  it.each([
    [10, ''],
    [11, ' and more'],
  ])('when %p parties have ended, naming ten of them', (count, more) => {
    const source = new Subject<number>();
    const seen = record(
      source.pipe(
        barrierZipWith(
          upTo(count).map(() => EMPTY),
          { onUneven: 'error' },
        ),
      ),
    );
    source.next(1);
    expect(seen.error).toBeInstanceOf(UnevenPartiesError);
    expect(seen.error).toMatchObject({
      missing: upTo(count).map((n) => n + 1),
      message: `barrierZipWith: generation 0 lacks party 1, 2, 3, 4, 5, 6, 7, 8, 9, 10${more}, which ended; set onUneven to 'fill' or 'complete'`,
    });
  });

  it('on an overflow', () => {
    const { error } = record(barrierZip([of(1, 2), NEVER], { capacity: 1 }));
    expect(error).toBeInstanceOf(CapacityError);
    expect(error).toMatchObject({
      party: 0,
      message:
        'barrierZip: party 0 is more than 1 value ahead; raise capacity or choose another overflow policy',
    });
  });
});

describe('an action that returns a promise', () => {
  it('fails the stream if that rejects, and its row is dropped', async () => {
    const [error, { drops, onDrop }] = [new Error('boom'), dropLog()];
    const seen = record(barrierZip([of(1)], { action: () => Promise.reject(error), onDrop }));
    await settle();
    expect([seen.values, seen.error, drops]).toEqual([[], error, [[1, 'error']]]);
  });

  it('has its rejection handled even if it has ended the stream itself', () => {
    const [party, stop] = [new Subject<number>(), new Subject<void>()];
    const then = jest.fn();
    const action = () => (stop.next(), { then });
    record(barrierZip([party], { action }).pipe(takeUntil(stop)));
    party.next(1);
    expect(() => then.mock.calls[0][1]('too late')).not.toThrow();
  });

  it('may be a thenable whose then gives nothing back', () => {
    const action = () => ({ then: (resolve: () => void) => void resolve() });
    expect(record(barrierZip([of(1, 2)], { action }))).toMatchObject({ values: [[1], [2]], end: 'complete' });
  });
});
