// These need the built package, which the workers import.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { SharedBarrier, type Arrival } from '../../src/threads/index.js';
import { brokenBy, setState, stateOf } from './support.js';

type Outcome = Partial<Arrival & Error & { sum: number }>;

const WAYS = ['waitSync', 'wait', 'arrive'];
const started: Worker[] = [];

jest.setTimeout(120_000);
afterEach(() => Promise.all(started.splice(0).map((worker) => worker.terminate())));

function start({ buffer }: SharedBarrier, script: string, more: object = {}): Worker {
  started.push(new Worker(join(__dirname, 'workers/party.js'), { workerData: { buffer, script, ...more } }));
  return started.at(-1)!;
}

async function resultOf<T = Outcome[]>(worker: Worker): Promise<T> {
  return (await once(worker, 'message'))[0];
}

function sharedCells(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

/** Checks that on each trip all parties had the expected generation, and a place of their own. */
function expectInStep(parties: Outcome[][], trips: number, first = 0): void {
  const places = parties.map((_, place) => place);
  const seen = parties[0].map((_, trip) => {
    const row = parties.map((outcomes) => outcomes[trip]);
    return `${row.map(({ generation }) => generation)}: ${row.map(({ index }) => index).sort()}`;
  });
  const expected = (_: unknown, trip: number) => `${places.map(() => (first + trip) % 2 ** 32)}: ${places}`;
  expect(seen).toEqual(Array.from({ length: trips }, expected));
}

describe('threads in step', () => {
  it.each([
    ['two that block', 5000, ['waitSync', 'waitSync'], false],
    ['more threads than cores', 200, Array<string>(9).fill('waitSync'), false],
    ['each way of waiting', 300, WAYS, false],
    ['each way, without Atomics.waitAsync', 50, WAYS, true],
  ])("see each other's writes and the action's: %s", async (_, trips, ways, withoutWaitAsync) => {
    const [barrier, cells] = [SharedBarrier.create(ways.length), sharedCells(ways.length + 1)];
    const parties = await Promise.all(
      ways.map((way, seat) => resultOf(start(barrier, 'sum', { way, seat, trips, cells, withoutWaitAsync }))),
    );
    expectInStep(parties, trips);
    for (const outcomes of parties) {
      expect(outcomes.map(({ sum }) => sum)).toEqual(outcomes.map((_, trip) => (trip + 1) * ways.length));
    }
  });

  it.each([2 ** 31, 2 ** 32])('stay so while the generation passes %d', async (edge) => {
    const barrier = SharedBarrier.create(3);
    // The count is also about to be folded into the generation.
    setState(barrier, { generation: edge - 100 - 699_000, count: 3 * 699_000 });
    const parties = await Promise.all(
      WAYS.map((way) => resultOf(start(barrier, 'trips', { way, trips: 200 }))),
    );
    expectInStep(parties, 200, edge - 100);
  });

  it('include the main thread', async () => {
    const barrier = SharedBarrier.create(2);
    const theirs = resultOf(start(barrier, 'trips', { trips: 100 }));
    const ours: Arrival[] = [];
    while (ours.length < 100) ours.push(await barrier.wait());
    expectInStep([ours, await theirs], 100);
  });
});

describe.each(['waitSync', 'wait'])('a race, with %s,', (way) => {
  /** What the two parties, who come first among `scripts`, were told in each round. */
  async function race(...scripts: string[]): Promise<string[]> {
    const [barrier, referee] = [SharedBarrier.create(2), SharedBarrier.create(scripts.length).buffer];
    const [first, second] = await Promise.all(
      scripts.map((script, seat) => resultOf(start(barrier, script, { way, referee, seat, trips: 400 }))),
    );
    expect(first).toHaveLength(400);
    return first.map((one, round) => {
      const other = second[round];
      const isPair = one.generation === other.generation && one.index! + other.index! === 1;
      return isPair ? 'released' : `${one.name}, ${other.name}`;
    });
  }

  it('of a timeout and the last arrival releases both parties or neither', async () => {
    const rounds = await race('raceTimeout', 'raceArrival');
    expect(['released', 'BarrierTimeoutError, BrokenBarrierError']).toEqual(expect.arrayContaining(rounds));
  });

  it.each(['raceAbort', 'raceReset'])(
    'of arrivals and %s releases both parties or neither',
    async (spoiler) => {
      const rounds = await race('raceArrival', 'raceArrival', spoiler);
      expect(['released', 'BrokenBarrierError, BrokenBarrierError']).toEqual(expect.arrayContaining(rounds));
    },
  );
});

it.each(WAYS)(
  'a failing action gives its error to the last arriver and breaks the others: %s',
  async (way) => {
    const barrier = SharedBarrier.create(3);
    const ours = barrier.wait().catch((error) => error);
    const theirs = await Promise.all(
      [0, 1].map(() => resultOf<Outcome>(start(barrier, 'failingAction', { way }))),
    );
    expect(await ours).toEqual(brokenBy('its action failed'));
    expect(theirs).toContainEqual({ name: 'RangeError', message: 'the action failed' });
    expect(theirs).toContainEqual({ name: 'BrokenBarrierError', message: (await ours).message });
  },
);

describe('a watched worker', () => {
  const failure = (message: string) =>
    brokenBy('a watched worker failed', expect.objectContaining({ message }));

  it.each([
    ['crash', 'the worker crashed'],
    ['exit', 'The worker exited with code 3'],
  ])('breaks the barrier by its %s', async (script, message) => {
    const barrier = SharedBarrier.create(2);
    barrier.watch(start(barrier, script));
    await expect(barrier.wait()).rejects.toEqual(failure(message));
  });

  it('frees a blocked thread when it is killed while waiting', async () => {
    const barrier = SharedBarrier.create(3);
    const [victim, survivor] = [0, 1].map(() => start(barrier, 'trips', { trips: 1 }));
    barrier.watch(victim);
    while (barrier.waiting < 2) await sleep(5);
    const [outcomes] = await Promise.all([resultOf(survivor), victim.terminate()]);
    expect(outcomes).toEqual([
      { name: 'BrokenBarrierError', message: expect.stringMatching(/worker failed/) },
    ]);
  });

  it('leaves a barrier that can be mended when it is killed in the action', async () => {
    const barrier = SharedBarrier.create(2);
    const ours = barrier.wait().catch((error) => error);
    const victim = start(barrier, 'endlessAction');
    barrier.watch(victim);
    await resultOf(victim);
    await victim.terminate();
    expect(await ours).toEqual(failure('The worker exited with code 1'));
    barrier.reset();
    expectInStep(await Promise.all([0, 1].map(() => resultOf(start(barrier, 'trips', { trips: 5 })))), 5, 1);
  });

  it('leaves the barrier whole by ending normally', async () => {
    const barrier = SharedBarrier.create(2);
    const worker = start(barrier, 'nothing');
    barrier.watch(worker);
    await once(worker, 'exit');
    expect(stateOf(barrier)).toEqual({ waiting: 0, broken: false, generation: 0 });
  });
});

describe.each([[[]], [['poll']]])('a process that has only a wait left, with arguments %p,', (more) => {
  it.each([
    ['release', 'released\nended\n'],
    ['signal', 'AbortError\nended\n'],
    ['reset', 'BrokenBarrierError\nended\n'],
    ['unsubscribe', 'ended\n'],
  ])('lives until the %s, and then exits', async (ending, printed) => {
    const program = [join(__dirname, 'workers/lifetime.js'), ending, ...more];
    const { stdout } = await promisify(execFile)(process.execPath, program, { timeout: 60_000 });
    expect(stdout).toBe(printed);
  });
});
