import { map, mergeMap, type Observable } from 'rxjs';
import { fanOut, generationBuffer, pull, Valve } from 'rxjs-barrier';
import { growthRow } from '../growth.js';
import { cpuTime, type Row } from '../measure.js';
import { count, digest, itself, sum, upTo } from '../streams.js';

const VALUES = 1_000_000;
const PER_PULL = 20;
const work = async (value: number): Promise<number> => value;

/** The same pipelines are linked without `valve`, and wired by hand with it. */
const read = (size: number, valve?: Valve): Observable<number> =>
  valve ? pull(count(size), valve) : pull(count(size));
const pool = (valve?: Valve) => fanOut(work, { concurrency: 16, capacity: 16, overflow: valve });

const twoPools = (valve?: Valve): Observable<number> => read(VALUES, valve).pipe(pool(valve), pool(valve));

const batches = (valve?: Valve): Observable<number> =>
  read(VALUES, valve).pipe(
    generationBuffer(10),
    map(({ values }) => sum(values)),
    pool(valve),
  );

async function manyPulls(pulls: number, pools: 1 | 2, valve?: Valve): Promise<true> {
  const once = upTo(pulls).pipe(
    mergeMap(() => read(PER_PULL, valve)),
    pool(valve),
  );
  const [delivered] = await digest(pools === 1 ? once : once.pipe(pool(valve)), itself);
  if (delivered !== pulls * PER_PULL) throw new Error(`${pulls} pulls gave ${delivered} values`);
  return true;
}

function besideValve(work: string, pipeline: (valve?: Valve) => Observable<number>): Row {
  return {
    work,
    unit: 'ms',
    ours: cpuTime(() => digest(pipeline(), itself)),
    peerName: 'the same with a valve',
    peer: cpuTime(() => digest(pipeline(new Valve()), itself)),
  };
}

export const rows: Row[] = [
  besideValve('a linked pull, 1M values through two pools', twoPools),
  besideValve('a linked pull, 1M values in batches to a pool', batches),
  growthRow('10,000 linked pulls into one pool', 10_000, (pulls) => manyPulls(pulls, 1)),
  growthRow('10,000 linked pulls through two pools', 10_000, (pulls) => manyPulls(pulls, 2)),
  growthRow('10,000 pulls on one valve, through two pools', 10_000, (pulls) =>
    manyPulls(pulls, 2, new Valve()),
  ),
];
