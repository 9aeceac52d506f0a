// Orders of events, and ways of closing, that programs may rely on although no law fixes them.
import { EventEmitter } from 'node:events';
import { lastValueFrom, mergeMap, NEVER, of, take, toArray, type Observable } from 'rxjs';
import { barrierZip, fanOut, pull, Valve } from '../src/index.js';
import { record, settle } from './support/record.js';

const joined = async (result: Observable<string>) => (await lastValueFrom(result.pipe(toArray()))).join(' ');

it('what one job spawns is not parted by values from a valved source', async () => {
  const valve = new Valve();
  const result = pull('abcd', valve).pipe(
    fanOut(
      async (name, _index, job) => {
        if (name === 'b') ['b1', 'b2'].forEach(job.spawn);
        return name;
      },
      { concurrency: 1, capacity: 1, overflow: valve, ordered: true },
    ),
  );
  expect(await joined(result)).toBe('a b b1 b2 c d');
});

it('nested pulls on one valve take turns, in the order in which they came to wait', async () => {
  const valve = new Valve();
  const result = pull('abc', valve).pipe(
    mergeMap((file) =>
      pull(
        [1, 2, 3].map((line) => file + line),
        valve,
      ),
    ),
    fanOut(async (line) => line, { concurrency: 1, capacity: 1, overflow: valve }),
  );
  expect(await joined(result)).toBe('a1 a2 a3 b1 b2 c1 b3 c2 c3');
});

describe('an emitter with destroy() that is no stream', () => {
  class Client extends EventEmitter {
    destroy = jest.fn();
    isReturned = false;

    async *[Symbol.asyncIterator]() {
      try {
        yield 1;
        this.emit('error', new Error('recoverable'));
        yield* [2, 3];
      } finally {
        this.isReturned = true;
      }
    }
  }

  it('is pulled past an error that it emits, and destroyed when left', async () => {
    const client = new Client();
    const seen = record(pull(client, new Valve()).pipe(take(2)));
    await settle();
    expect([seen.values, seen.end, client.destroy.mock.calls]).toEqual([[1, 2], 'complete', [[]]]);
  });

  it('has its iterator returned, and is not destroyed, when a job gave it', async () => {
    const client = new Client();
    record(
      of(0).pipe(
        fanOut(() => client, { concurrency: 1 }),
        take(1),
      ),
    );
    await settle();
    expect([client.isReturned, client.destroy.mock.calls]).toEqual([true, []]);
  });

  it('gets no listener as a party that is an Observable', () => {
    const interop = { destroy() {}, pipe() {}, [Symbol.observable ?? '@@observable']: () => NEVER };
    const party = Object.assign(new EventEmitter(), interop);
    record(barrierZip([party as never])).subscription.unsubscribe();
    expect(party.eventNames()).toEqual([]);
  });
});

it('a lone valve as the overflow of a zip is a TypeError, with or without a capacity', () => {
  expect(() => barrierZip([NEVER], { overflow: new Valve() as never })).toThrow(TypeError);
});
