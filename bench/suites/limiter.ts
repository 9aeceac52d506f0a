import Bottleneck from 'bottleneck';
import fastq from 'fastq';
import PQueue from 'p-queue';
import { EMPTY, from, type Subscription } from 'rxjs';
import { fanOut, limitBy, Limiter } from 'rxjs-barrier';
import { growthRow } from '../growth.js';
import { activeTimers, cpuTime, liveHeap, wallTime, type Contestant, type Row } from '../measure.js';
import { digest, itself, upTo } from '../streams.js';

type Schedule = (task: () => Promise<number>) => Promise<number>;

const JOBS = 100_000;
// Bottleneck waits for a timer at each job, so its row has fewer of them and is in wall time.
const FEW_JOBS = 1000;
const WAITING = 1_000_000;
const PRIORITIES = 10;
const HOUR = 3_600_000;
const concurrency = 8;
const double = async (value: number): Promise<number> => value * 2;

function viaLimiter(): Schedule {
  const limiter = new Limiter({ concurrency });
  return (task) => limiter.run(task);
}

function viaPQueue(): Schedule {
  const queue = new PQueue({ concurrency });
  return (task) => queue.add(task);
}

function viaFastq(): Schedule {
  const queue = fastq.promise((task: () => Promise<number>) => task(), concurrency);
  return (task) => queue.push(task);
}

function viaBottleneck(): Schedule {
  const limiter = new Bottleneck({ maxConcurrent: concurrency });
  return (task) => limiter.schedule(task);
}

async function scheduleAll(count: number, schedule: Schedule): Promise<unknown> {
  const results = await Promise.all(Array.from({ length: count }, (_, i) => schedule(() => double(i))));
  return digest(from(results), itself);
}

function throughPool(count: number): Promise<unknown> {
  return digest(
    upTo(count).pipe(fanOut(double, { concurrency, limiter: new Limiter({ concurrency }) })),
    itself,
  );
}

/** Puts `size` calls in line, with mixed priorities, and cancels every other one. Gives those that are left. */
function fillLine(limiter: Limiter, size: number, onStart?: (priority: number) => void): Subscription[] {
  const waits = Array.from({ length: size }, (_, i) => {
    const priority = ((i >> 1) * 7) % PRIORITIES;
    return EMPTY.pipe(limitBy(limiter, { priority })).subscribe({ complete: () => onStart?.(priority) });
  });
  for (let i = 0; i < size; i += 2) waits[i].unsubscribe();
  return waits.filter(({ closed }) => !closed);
}

/** Fills the line and lets it drain, which must start half of the calls, by priority. */
async function fillAndDrain(size: number, limiter = new Limiter({ concurrency })): Promise<true> {
  const resume = limiter.pause();
  let [started, previous, outOfTurn] = [0, Infinity, 0];
  fillLine(limiter, size, (priority) => {
    started++;
    if (priority > previous) outOfTurn++;
    previous = priority;
  });
  resume();
  if (started !== size / 2 || outOfTurn > 0)
    throw new Error(`${started} of ${size} started, ${outOfTurn} out of turn`);
  return true;
}

function heapAfterwards(size: number): Contestant {
  return async () => {
    const limiter = new Limiter({ concurrency });
    await fillAndDrain(size, limiter);
    // The limiter is read last, so that it is alive when the heap is.
    return { cost: liveHeap() / 2 ** 20, output: limiter.waiting };
  };
}

function timersWhileWaiting(size: number): Contestant {
  return async () => {
    const before = activeTimers();
    const waits = fillLine(new Limiter({ rate: { limit: 1, interval: HOUR } }), size);
    const cost = activeTimers() - before;
    for (const wait of waits) wait.unsubscribe();
    return { cost, output: [waits.length / size, activeTimers() - before] };
  };
}

function waitingRow(what: string, unit: string, measure: (size: number) => Contestant): Row {
  return {
    work: `limitBy, 1M waiting: ${what}`,
    unit,
    ours: measure(WAITING),
    peerName: 'itself at a tenth',
    peer: measure(WAITING / 10),
    isGrowth: true,
  };
}

const besidePQueue = { unit: 'ms', peerName: 'p-queue', peer: cpuTime(() => scheduleAll(JOBS, viaPQueue())) };

export const rows: Row[] = [
  {
    ...besidePQueue,
    work: 'fanOut, 100,000 promise jobs, a limiter of 8',
    ours: cpuTime(() => throughPool(JOBS)),
  },
  { ...besidePQueue, work: 'limiter.run, the same', ours: cpuTime(() => scheduleAll(JOBS, viaLimiter())) },
  {
    work: 'limiter.run, the same',
    unit: 'ms',
    ours: cpuTime(() => scheduleAll(JOBS, viaLimiter())),
    peerName: "fastq's promise queue",
    peer: cpuTime(() => scheduleAll(JOBS, viaFastq())),
  },
  {
    work: 'limiter.run, 1,000 promise jobs, wall time',
    unit: 'ms',
    ours: wallTime(() => scheduleAll(FEW_JOBS, viaLimiter())),
    peerName: 'Bottleneck',
    peer: wallTime(() => scheduleAll(FEW_JOBS, viaBottleneck())),
  },
  growthRow('limitBy, 1M waiting, mixed priorities, half cancelled', WAITING, fillAndDrain),
  waitingRow('heap afterwards', 'MB', heapAfterwards),
  waitingRow('timers', 'timers', timersWhileWaiting),
];
