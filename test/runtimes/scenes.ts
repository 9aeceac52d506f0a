// What runs on every runtime, on its real clock and its own streams. Each scene gives plain data.
import { catchError, concat, firstValueFrom, from, map, merge, NEVER, of, range, timer, toArray } from 'rxjs';
import {
  backoff,
  barrierZip,
  batchCalls,
  delayStage,
  fanOut,
  gather,
  gatherSettled,
  Limiter,
  pull,
} from '../../src/index.js';
import { expectedReports, play, type Report } from '../inputs/endings.js';
import { places } from '../inputs/places.js';
import { webKinds, type Responses } from '../inputs/webKinds.js';

const sleep = (ms: number) => firstValueFrom(timer(ms));

/** Jobs that take a few ms, and the most of them that ran at once. */
function countedJobs() {
  const count = { running: 0, most: 0 };
  async function job<T>(value: T) {
    count.most = Math.max(count.most, ++count.running);
    await sleep(5);
    count.running--;
    return value;
  }
  return { count, job };
}

export const streamPlaces = places.filter(({ name }) =>
  ['pull', 'a linked pull', 'a party of barrierZip', 'what a fanOut job returns'].includes(name),
);

const scenes = {
  async pool() {
    const { count, job } = countedJobs();
    const failsOnce = new Set([2, 5]);
    const results = gather(range(8), (n) => (failsOnce.delete(n) ? Promise.reject(new Error()) : job(n)), {
      concurrency: 3,
      retry: { count: 1, delay: backoff({ initial: 5 }) },
    });
    return { results: await firstValueFrom(results), most: count.most };
  },

  async abortedFetch(responses: Responses) {
    const address = await responses.address();
    const read = (url: string, _: number, { signal }: { signal: AbortSignal }) =>
      fetch(url, { signal }).then((response) => response.text());
    const [late] = await firstValueFrom(gatherSettled([address], read, { concurrency: 1, deadline: 200 }));
    while (!(await responses.isClosed(address))) await sleep(5);
    const aborted = gather([1], () => timer(60_000), { concurrency: 1, signal: AbortSignal.timeout(5) });
    return [
      late.status === 'rejected' && late.reason.name,
      await firstValueFrom(aborted).catch((error) => error.name),
    ];
  },

  async sharedLimiter() {
    const { count, job } = countedJobs();
    const limiter = new Limiter({ concurrency: 2, rate: { limit: 4, interval: 50 } });
    const pool = (values: string[]) => from(values).pipe(fanOut(job, { concurrency: 9, limiter }));
    const start = Date.now();
    const all = merge(
      pool([...'abcd']),
      pool([...'efgh']),
      limiter.run(() => job('i')),
    );
    const results = await firstValueFrom(all.pipe(toArray()));
    return { results: results.sort().join(''), most: count.most, tookTwoWindows: Date.now() - start >= 100 };
  },

  async zip() {
    const dropped: unknown[] = [];
    const rows = barrierZip([of(1, 2), concat(of('a'), NEVER)], {
      timeout: 20,
      onDrop: (value) => dropped.push(value),
    });
    const withError = rows.pipe(catchError((error) => of(error.name)));
    return { rows: await firstValueFrom(withError.pipe(toArray())), dropped };
  },

  delay() {
    const start = Date.now();
    return firstValueFrom(
      of('a', 'b').pipe(
        delayStage(30),
        map((value) => [value, Date.now() - start >= 30]),
        toArray(),
      ),
    );
  },

  async backpressure() {
    let [read, done, mostAhead] = [0, 0, 0];
    const stream = new ReadableStream<number>(
      { pull: (controller) => (read < 50 ? controller.enqueue(read++) : controller.close()) },
      { highWaterMark: 0 },
    );
    async function job() {
      await sleep(1);
      mostAhead = Math.max(mostAhead, read - done++);
    }
    await firstValueFrom(pull(stream).pipe(fanOut(job, { concurrency: 2, capacity: 3 }), toArray()));
    return { done, mostAhead, isLocked: stream.locked };
  },

  async tick() {
    const batches: (readonly number[])[] = [];
    const get = batchCalls(async (keys: readonly number[]) => (batches.push(keys), keys), {
      maxWait: 'tick',
    });
    async function askAfter(promises: number) {
      for (let n = 0; n < promises; n++) await null;
      await firstValueFrom(get((await firstValueFrom(get(promises))) + 1));
    }
    await Promise.all([0, 10, 100].map(askAfter));
    return batches;
  },

  async streams(responses: Responses) {
    const reports: Record<string, Report> = {};
    for (const place of streamPlaces)
      for (const kind of webKinds(responses))
        for (const ending of Object.keys(expectedReports(place, kind)))
          reports[`${place.name}, ${kind.name}, ${ending}`] = await play(place, kind, ending);
    return reports;
  },
};

export type Scene = keyof typeof scenes;

/** The server at `control` does what `Responses` is asked. */
export function playScene(name: Scene, control: string): Promise<unknown> {
  async function ask(...call: unknown[]) {
    const response = await fetch(control, { method: 'POST', body: JSON.stringify(call) });
    return (await response.json()).result;
  }
  return scenes[name]({
    address: () => ask('address'),
    tell: (...args) => ask('tell', ...args),
    isClosed: (address) => ask('isClosed', address),
  });
}
