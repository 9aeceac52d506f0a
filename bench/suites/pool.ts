import { createRequire } from 'node:module';
import async from 'async';
import pMap, { pMapIterable } from 'p-map';
import { from, map, mergeMap, type Observable, type OperatorFunction } from 'rxjs';
import { broadcast, delayStage, fanOut, pull, supersteps, Valve } from 'rxjs-barrier';
import { growthRow, peakHeapRow } from '../growth.js';
import { cpuTime, type Contestant, type Row } from '../measure.js';
import { count, countsUpTo, digest, digestEach, itself, upTo } from '../streams.js';

type Job = (value: number) => Promise<number>;

// Only its CommonJS build loads in Node.
const { concatMapEager } = createRequire(import.meta.url)('rxjs-etc/dist/cjs/operators') as {
  concatMapEager: (job: Job, concurrency: number) => OperatorFunction<number, number>;
};

const JOBS = 100_000;
const concurrency = 16;
const double: Job = async (value) => value * 2;
const inputs = Array.from({ length: JOBS }, (_, i) => i);

const pooled = (pool: OperatorFunction<number, number>): Contestant =>
  cpuTime(() => digest(from(inputs).pipe(pool), itself));

const ordered = {
  work: 'fanOut, the same, ordered',
  unit: 'ms',
  ours: pooled(fanOut(double, { concurrency, ordered: true })),
};

function pipeline(size: number): Observable<number> {
  const valve = new Valve();
  return pull(count(size), valve).pipe(
    fanOut(async (value) => value, { concurrency, capacity: 16, overflow: valve }),
    delayStage(1, { capacity: 1000, overflow: valve }),
  );
}

export const rows: Row[] = [
  {
    work: 'fanOut, 100,000 promise jobs, 16 slots',
    unit: 'ms',
    ours: pooled(fanOut(double, { concurrency })),
    peerName: 'mergeMap',
    peer: pooled(mergeMap(double, concurrency)),
  },
  { ...ordered, peerName: 'concatMapEager', peer: pooled(concatMapEager(double, concurrency)) },
  {
    ...ordered,
    peerName: 'p-map',
    peer: cpuTime(async () => digest(from(await pMap(inputs, double, { concurrency })), itself)),
  },
  {
    ...ordered,
    peerName: "async's mapLimit",
    peer: cpuTime(async () =>
      digest(from(await async.mapLimit<number, number>(inputs, concurrency, double)), itself),
    ),
  },
  {
    work: 'fanOut, the same, pulled under backpressure',
    unit: 'ms',
    ours: cpuTime(() =>
      digest(pull(count(JOBS)).pipe(fanOut(double, { concurrency, ordered: true })), itself),
    ),
    peerName: "p-map's pMapIterable",
    peer: cpuTime(() => digestEach(pMapIterable(count(JOBS), double, { concurrency }))),
  },
  growthRow('valve, pool and delay, 1M values', 1_000_000, (size) => countsUpTo(pipeline(size), size)),
  peakHeapRow('valve, pool and delay, 1M values', 1_000_000, pipeline),
  growthRow('broadcast, 3 workers, 200,000 values', 200_000, (size) =>
    countsUpTo(
      upTo(size).pipe(
        broadcast([double, double, double]),
        map(([a, b, c]) => (a + b + c) / 6),
      ),
      size,
    ),
  ),
  growthRow('supersteps, 4 parties, 200,000 generations', 200_000, (size) =>
    countsUpTo(
      supersteps(-1, {
        parties: 4,
        step: async (state) => state + 1,
        merge: (results) => Math.min(...results),
        until: (state) => state === size - 1,
      }),
      size,
    ),
  ),
];
