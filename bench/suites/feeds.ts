import { from, map, type Observable } from 'rxjs';
import { barrierJoin, reorderStage } from 'rxjs-barrier';
import { growthRow, peakHeapRow } from '../growth.js';
import { cpuTime, type Row } from '../measure.js';
import { count, countsUpTo, itself } from '../streams.js';

const MILLION = 1_000_000;

/** Each trade finds the price at its own time, so the rows count up. */
function keyed(size: number, key: (time: number) => number, tolerance: number): Observable<number> {
  const joined = barrierJoin([count(size), count(size)], {
    at: itself,
    key,
    lead: 0,
    match: 'latest',
    tolerance,
  });
  return joined.pipe(map(([, price]) => price));
}

const withKeys = (keys: number) =>
  cpuTime(() =>
    countsUpTo(
      keyed(MILLION, (time) => time % keys, Infinity),
      MILLION,
    ),
  );

/** Every 64 values come in a scrambled order. */
const reordered = (size: number): Observable<number> =>
  from(count(size)).pipe(
    map((n) => (n & ~63) | ((n * 37) & 63)),
    reorderStage(itself, { lateness: 64 }),
  );

export const rows: Row[] = [
  {
    work: 'barrierJoin, 10,000 keys, 1M rows',
    unit: 'ms',
    ours: withKeys(10_000),
    peerName: 'itself with 100 keys',
    peer: withKeys(100),
    isGrowth: true,
  },
  peakHeapRow('barrierJoin, 1M keys that pass', MILLION, (size) => keyed(size, itself, 100)),
  growthRow('reorderStage, 6.4M values', 6_400_000, (size) => countsUpTo(reordered(size), size)),
  peakHeapRow('reorderStage, 6.4M values', 6_400_000, reordered),
];
