import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { EMPTY, EmptyError, firstValueFrom, map, NEVER, of, range, Subject, throwError, timer } from 'rxjs';
import {
  backoff,
  CapacityError,
  gather,
  gatherSettled,
  Limiter,
  Probe,
  pull,
  type Job,
} from '../../src/index.js';
import { counter } from '../support/counter.js';
import { deferred, record, settle, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

const after = <T>(ms: number, value: T) => timer(ms).pipe(map(() => value));
const one = { concurrency: 1 };

it.each<[string, () => Iterable<number> | AsyncIterable<number> | ReturnType<typeof range>]>([
  ['an array', () => [0, 1, 2]],
  ['a Set', () => new Set([0, 1, 2])],
  ['an Observable', () => range(3)],
  ['a pull', () => pull([0, 1, 2])],
  ['a Node stream', () => Readable.from([0, 1, 2])],
])('takes %s as its input', async (_, input) => {
  const result = gather(input(), async (n, index) => `${n}@${index}`, { concurrency: 2 });
  expect(await firstValueFrom(result)).toEqual(['0@0', '1@1', '2@2']);
});

it('gives a new array to each subscription, and an empty one for no input', () => {
  const result = gather([1], (n) => of(n), one);
  expect(record(result).values[0]).not.toBe(record(result).values[0]);
  expect(record(gatherSettled([], () => NEVER, one))).toMatchObject({ values: [[]], end: 'complete' });
});

it('lets a slow job hold only its own slot', () => {
  const work = jest.fn((n: number) => after(n === 0 ? 10_000 : 1, n));
  const seen = record(gather(upTo(500), work, { concurrency: 8 }));
  jest.advanceTimersByTime(100);
  expect(work).toHaveBeenCalledTimes(500);
  jest.runAllTimers();
  expect(seen.values).toEqual([upTo(500)]);
});

it('keeps the order of the input whatever priority and limiterKey make of the starts', () => {
  const starts: number[] = [];
  const limiter = new Limiter({ concurrency: 1, perKey: {} });
  const options = {
    concurrency: Infinity,
    limiter,
    limiterKey: (n: number) => n % 2,
    priority: (n: number) => n,
  };
  const seen = record(gather(upTo(4), (n) => (starts.push(n), after(1, n)), options));
  jest.runAllTimers();
  expect([starts, seen.values]).toEqual([[0, 3, 2, 1], [upTo(4)]]);
});

it('ignores what an attempt gives after it has timed out', async () => {
  const late = deferred<string>();
  const attempts = [late.promise, Promise.resolve('second')];
  const work = (n: number) => (n === 0 ? attempts.shift()! : after(90, 'other'));
  const seen = record(gather([0, 1], work, { concurrency: 1, timeout: 100, retry: { count: 1 } }));
  await jest.advanceTimersByTimeAsync(110);
  late.resolve('first');
  await jest.runAllTimersAsync();
  expect(seen.values).toEqual([['second', 'other']]);
});

it('cancels the other jobs at a failure, with that error', () => {
  const jobs: Job[] = [];
  const work = (n: number, _: number, job: Job) => (
    jobs.push(job),
    n === 1 ? throwError(() => 'failed') : NEVER
  );
  const seen = record(gather(upTo(5), work, { concurrency: 3 }));
  expect([seen.error, jobs.map(({ signal }) => signal.reason)]).toEqual(['failed', ['failed', 'failed']]);
});

describe('a job that gives no value', () => {
  it('fails with an EmptyError, and is not retried', () => {
    const [work, when] = [jest.fn(() => EMPTY), jest.fn(() => true)];
    const { error } = record(gather(['a'], work, { ...one, retry: { count: 3, when } }));
    expect(error).toBeInstanceOf(EmptyError);
    expect([(error as Error).message, work.mock.calls.length, when.mock.calls]).toEqual([
      'gather: project gave no value for index 0; each job must give one, if only undefined',
      1,
      [],
    ]);
  });

  it('needs a recover that gives one', () => {
    const { error } = record(gather(['a'], () => EMPTY, { ...one, recover: () => EMPTY }));
    expect((error as Error).message).toMatch(/^gather: recover gave no value/);
  });

  it("differs from one that fails with RxJS's EmptyError, which is retried", () => {
    const attempts = [throwError(() => new EmptyError()), of(undefined)];
    const seen = record(gather(['a'], () => attempts.shift()!, { ...one, retry: { count: 1 } }));
    jest.runAllTimers();
    expect(seen.values).toStrictEqual([[undefined]]);
  });
});

describe('gatherSettled', () => {
  it('fails only the job whose project or delay gives a bad result', () => {
    const work = (n: number) => [5 as never, throwError(() => 'failed'), of(n)][n];
    const retry = { count: 1, when: (_: unknown, __: number, n: number) => n === 1, delay: () => NaN };
    const rejected = (start: string) => ({
      status: 'rejected',
      reason: { message: expect.stringMatching(`^gatherSettled: ${start}`) },
    });
    expect(record(gatherSettled(upTo(3), work, { ...one, retry })).values).toMatchObject([
      [
        rejected('the result of project'),
        rejected('the result of retry.delay'),
        { status: 'fulfilled', value: 2 },
      ],
    ]);
  });

  it.each<[string, object, ReturnType<typeof of<[number]>>]>([
    ['an error of the input', {}, throwError(() => new Error('input'))],
    ['an abort', { signal: AbortSignal.abort() }, of(1)],
    ['a bad priority', { priority: () => NaN }, of(1)],
  ])('fails as a whole at %s', (_, options, input) => {
    expect(record(gatherSettled(input, (n) => of(n), { ...one, ...options }))).toMatchObject({
      values: [],
      end: 'error',
    });
  });

  it('has one deadline for a whole array, and one from each read for a pull', () => {
    const statuses = (input: number[] | ReturnType<typeof pull<number>>) => {
      const seen = record(
        gatherSettled(input, (n) => after(10, n), {
          ...one,
          capacity: Array.isArray(input) ? 9 : 1,
          deadline: 25,
        }),
      );
      jest.runAllTimers();
      return seen.values[0].map(({ status }) => status[0]).join('');
    };
    expect([statuses(upTo(5)), statuses(pull(upTo(5)))]).toEqual(['ffrrr', 'fffff']);
  });

  it.each([400, () => 400])(
    "counts an array's deadline from each subscription, though jobs begin slowly: %s",
    (deadline) => {
      let abortedAt: number[];
      function beginSlowly(_n: number, _index: number, { signal }: Job) {
        jest.advanceTimersByTime(80);
        signal.addEventListener('abort', () => abortedAt.push(Date.now()));
        return NEVER;
      }
      const outcomes$ = gatherSettled(upTo(3), beginSlowly, { concurrency: 3, deadline });
      for (let run = 0; run < 2; run++) {
        abortedAt = [];
        const start = Date.now();
        record(outcomes$);
        jest.runAllTimers();
        expect(abortedAt.map((time) => time - start)).toEqual([400, 400, 400]);
      }
    },
  );
});

it('reads a pull only as fast as it has room, and closes it', () => {
  const input = counter();
  const probe = new Probe('all');
  const { subscription } = record(
    gather(pull(input.iterable()), () => NEVER, { concurrency: 2, capacity: 3, probe }),
  );
  expect([input.read, probe.read().running]).toEqual([5, 2]);
  subscription.unsubscribe();
  expect(input.closed).toBe(true);
});

it('says what to do when more than capacity would wait', () => {
  const { error } = record(gather(upTo(5), () => NEVER, { ...one, capacity: 2 }));
  expect(error).toEqual(
    new CapacityError(
      'gather: more than 2 values would be held; raise capacity or read the input with pull',
      2,
    ),
  );
});

it('gives a job that cannot spawn', () => {
  const seen = record(
    gather([1], (_, __, job) => of([Object.keys({ ...job }), Reflect.get(job, 'spawn')]), one),
  );
  expect(seen.values).toEqual([[[['signal'], undefined]]]);
});

it('asks actualWeight about the result itself', () => {
  const limiter = new Limiter({ rate: { limit: 10, interval: 1000, weighted: true } });
  record(gather([7], (tokens) => of({ tokens }), { ...one, limiter, actualWeight: ({ tokens }) => tokens }));
  expect(record(limiter.peek()).values[0].remaining).toEqual([3]);
});

it('closes its input unread if the signal has aborted, and the stream of a job that is aborted as it begins', async () => {
  const [input, work] = [new Readable({ read() {} }), new Readable({ read() {} })];
  const controller = new AbortController();
  record(gather([1], () => (controller.abort(), work), { ...one, signal: controller.signal }));
  record(gather(input, () => NEVER, { ...one, signal: controller.signal }));
  await settle();
  expect([input.destroyed, work.destroyed]).toEqual([true, true]);
});

it('waits for an input that is still open', () => {
  const input = new Subject<number>();
  const seen = record(gather(input, (n) => of(n), one));
  input.next(1);
  expect(seen.values).toEqual([]);
  input.complete();
  expect(seen).toMatchObject({ values: [[1]], end: 'complete' });
});

it('fetches 500 URLs from a real server, 8 at a time and with retries', async () => {
  jest.useRealTimers();
  const seen = new Set<string>();
  let [open, mostOpen] = [0, 0];
  const server = createServer(({ url }, response) => {
    mostOpen = Math.max(mostOpen, ++open);
    response.statusCode = url!.endsWith('7') && !seen.has(url!) ? 503 : 200;
    seen.add(url!);
    setTimeout(() => (open--, response.end(url)), url === '/0' ? 100 : 1);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const get = async (path: string, _: number, job: Job) => {
    const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`, job);
    const text = await response.text();
    if (!response.ok) throw new Error(`status ${response.status}`);
    return text;
  };
  const paths = upTo(500).map((n) => `/${n}`);
  try {
    const retry = { count: 3, delay: backoff({ initial: 2 }) };
    expect(await firstValueFrom(gather(paths, get, { concurrency: 8, retry }))).toEqual(paths);
    expect(mostOpen).toBeLessThanOrEqual(8);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}, 30_000);

describe.each([gather, gatherSettled])('%p', (call) => {
  const { name } = call;
  const make = call as (...given: unknown[]) => unknown;

  it.each(
    [
      'ordered',
      'lookahead',
      'onStop',
      'jobErrors',
      'stop',
      'grace',
      'overflow',
      'onDrop',
      'delayError',
      'cancelOn',
    ].concat(name === 'gather' ? [] : 'recover'),
  )('refuses %s', (option) => {
    const message = `${name}: ${option} is an option of fanOut, and not of ${name}; leave it out, or use fanOut`;
    expect(() => make([], () => NEVER, { ...one, [option]: false })).toThrow(new TypeError(message));
    expect(() => make([], () => NEVER, { ...one, [option]: undefined })).not.toThrow();
  });

  it('refuses a string, and names itself for every bad argument', () => {
    expect(() => make('abc', () => NEVER, one)).toThrow(
      new RegExp(`^${name}: input must be .* not a string; got "abc"$`),
    );
    expect(() => make([], 5, one)).toThrow(`${name}: project must be a function; got 5`);
    expect(() => make([], () => NEVER)).toThrow(`${name}: concurrency must be`);
    expect(() => make([], () => NEVER, { ...one, perKey: 2 })).toThrow(`${name}: perKey needs key`);
  });
});

it('takes the last value of a job that is an iterator', async () => {
  async function* pages(name: string) {
    yield* [`${name} 1`, `${name} 2`];
  }
  expect(await firstValueFrom(gather(['a', 'b'], pages, { concurrency: 2 }))).toEqual(['a 2', 'b 2']);
});
