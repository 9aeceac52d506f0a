// What the model of batchCalls does not compare: errors' words, promises, signals and types.
import { expectTypeOf } from 'expect-type';
import { EMPTY, firstValueFrom, lastValueFrom, NEVER, of, type Observable } from 'rxjs';
import { batchCalls, Limiter, type Job } from '../../src/index.js';
import { RedisLimiter } from '../../src/redis/index.js';
import { record } from '../support/record.js';

it('gathers the calls of one turn on the real clock, and gives load a frozen array', async () => {
  const load = jest.fn(async (keys: readonly number[]) => keys.map((key) => key * 2));
  const double = batchCalls(load);
  const answers = [1, 2, 1, NaN, NaN].map((key) => firstValueFrom(double(key)));
  expect(load).not.toHaveBeenCalled();
  expect([
    await Promise.all(answers),
    load.mock.calls.map(([keys]) => [keys, Object.isFrozen(keys)]),
  ]).toEqual([[2, 4, 2, NaN, NaN], [[[1, 2, NaN], true]]]);
});

it.each<[unknown, string, string]>([
  [[1], 'TypeError', 'the result of load must be a promise or an Observable; got [object Array]'],
  [EMPTY, 'EmptyError', 'load completed with no answer; it must emit an array or a Map'],
  [
    of([1, 2]),
    'RangeError',
    "the length of load's answer must be 1, one for each key (or answer with a Map); got 2",
  ],
  [of({ a: 1 }), 'TypeError', "load's answer must be an array or a Map; got [object Object]"],
  [of(new Map()), 'NotFoundError', 'load\'s answer has no key "a"'],
])('fails its callers if load gives %p', (given, name, message) => {
  const { error } = record(batchCalls(() => given as Observable<never>, { maxSize: 1 })('a'));
  expect(error).toMatchObject({ name, message: `batchCalls: ${message}` });
});

it("takes an Observable's last value, and a record with a name and a message is no error", () => {
  const note = { name: 'a note', message: 'hello' };
  const get = batchCalls((_keys: readonly string[]) => of([new Error()], [note]), { maxSize: 1 });
  expect(record(get('a'))).toMatchObject({ values: [note], end: 'complete' });
});

it('aborts the signal of a load whose callers have all left', () => {
  let job!: Job;
  const get = batchCalls((_keys, given) => ((job = given), new Promise<[]>(() => {})), { maxSize: 2 });
  const [first, second] = [record(get(1)), record(get(2))];
  first.subscription.unsubscribe();
  expect(job.signal.aborted).toBe(false);
  second.subscription.unsubscribe();
  expect({ ...job }.signal.aborted).toBe(true);
});

it('an emptied batch costs no quota, and batches are outside capacity', async () => {
  const limiter = new Limiter({ rate: { limit: 1, interval: 1e6 }, capacity: 0 });
  const get = batchCalls(async (keys: readonly number[]) => keys, { maxSize: 1, limiter });
  const resume = limiter.pause();
  record(get(1)).subscription.unsubscribe();
  const answer = lastValueFrom(get(2));
  resume();
  expect(await answer).toBe(2);
});

it("what a limiter's Redis refuses with fails the callers, even if it is no Error", async () => {
  const refusal = { message: 'NOPERM this user may not run scripts' };
  const refuse = () => Promise.reject(refusal);
  const receiver = { on() {}, subscribe: async () => 1, unsubscribe: async () => 1, disconnect() {} };
  const client = { eval: refuse, evalsha: refuse, duplicate: () => receiver };
  const limiter = new RedisLimiter(client, 'batches', { concurrency: 1 });
  const get = batchCalls(async (keys: readonly number[]) => keys, { maxSize: 1, limiter });
  await expect(firstValueFrom(get(1))).rejects.toBe(refusal);
  await limiter.close();
});

it('needs no stack for a caller that calls again from its answer', () => {
  const next = batchCalls((keys: readonly number[]) => of([keys[0] + 1]), { maxSize: 1 });
  let last = 0;
  const ask = (key: number) => next(key).subscribe((value) => (last = value) < 100_000 && ask(value));
  ask(0);
  expect(last).toBe(100_000);
});

it.each<[unknown[], string]>([
  [[undefined], 'load must be a function; got undefined'],
  [[() => NEVER, { maxSize: 0 }], 'maxSize must be a whole number of at least 1, or Infinity; got 0'],
  [[() => NEVER, { maxWait: -1 }], 'maxWait must be a number of ms, 0 or more; got -1'],
  [
    [() => NEVER, { maxWait: Infinity }],
    'maxWait: Infinity needs maxSize to be a whole number of at least 1; got Infinity',
  ],
  [[() => NEVER, { limiter: {} }], 'limiter must be a Limiter; got [object Object]'],
])('refuses a bad argument: %#', (args, message) => {
  expect(() => batchCalls(...(args as [never]))).toThrow(`batchCalls: ${message}`);
});

it('infers the key and the value, without errors', () => {
  type Note = { name: string; message: string };
  expectTypeOf(
    batchCalls(async (ids: readonly string[]) => ids.map((id) => (id ? id.length : new RangeError()))),
  ).toEqualTypeOf<(key: string) => Observable<number>>();
  expectTypeOf(batchCalls((_ids: readonly number[]) => of(new Map<number, Note | Error>()))).toEqualTypeOf<
    (key: number) => Observable<Note>
  >();
  // @ts-expect-error: a plain array is no answer
  batchCalls((ids: readonly string[]) => ids);
});
