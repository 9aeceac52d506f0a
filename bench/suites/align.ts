import { map, merge, Subject, zip, type Observable } from 'rxjs';
import { barrierJoin, barrierMerge } from 'rxjs-barrier';
import { growthRow } from '../growth.js';
import { cpuTime, liveHeap, mix, type Contestant, type Row } from '../measure.js';
import { countsUpTo, digest, itself, sum } from '../streams.js';

const MILLION = 1_000_000;
const MARKER_EVERY = 1000;
const TOLERANCE = 8;

type Match = 'nearest' | 'latest';
type Combine<T> = (parties: Observable<number>[]) => Observable<T>;

/** The parties take turns to push `run` values each, until `size` are sent in all. Gives what `watch` does. */
function push<T>(
  parties: number,
  size: number,
  watch: (parties: Observable<number>[]) => T,
  valueAt: (index: number) => number = itself,
  run = 1,
): T {
  const subjects = Array.from({ length: parties }, () => new Subject<number>());
  const output = watch(subjects);
  for (let start = 0; start < size / parties; start += run) {
    for (const subject of subjects) for (let i = start; i < start + run; i++) subject.next(valueAt(i));
  }
  for (const subject of subjects) subject.complete();
  return output;
}

// Markers are negative: a party's 1,000th value is -1, and its 2,000th is -2.
const withMarkers = (index: number): number =>
  (index + 1) % MARKER_EVERY === 0 ? -(index + 1) / MARKER_EVERY : index;
const aligned: Combine<number> = (parties) =>
  barrierMerge(parties, { marker: (value) => (value < 0 ? -value : undefined) });

/** What `merge` and `barrierMerge` agree on: the count and total of the ordinary values, and the last marker. */
function mergeTotals(combine: Combine<number>, parties: number, size: number, run?: number): number[] {
  let [count, total, marker] = [0, 0, 0];
  const add = (value: number): void => {
    if (value < 0) return void (marker = -value);
    count++;
    total = (total + value) | 0;
  };
  push(parties, size, (inputs) => combine(inputs).subscribe(add), withMarkers, run);
  return [count, total, marker];
}

function mergeRow(work: string, run: number): Row {
  const contestant = (combine: Combine<number>): Contestant =>
    cpuTime(() => mergeTotals(combine, 8, MILLION, run));
  return {
    work,
    unit: 'ms',
    ours: contestant(aligned),
    peerName: 'merge',
    peer: contestant((all) => merge(...all)),
  };
}

/** Frames every `period`, with jitter, and with every 50th lost. */
function* frames(count: number, period: number): Generator<number, undefined> {
  for (let i = 0, sent = 0; sent < count; i++) {
    if (i % 50 === period) continue;
    sent++;
    yield i * period + ((i * i) % 11);
  }
}

const recording = (size: number) => [frames(size / 2, 33), frames(size / 2, 32)] as const;

const joinRecording = (match: Match, size: number): Observable<[number, number]> =>
  barrierJoin(recording(size), { at: itself, lead: 0, tolerance: TOLERANCE, match });

/** The same rows from two pointers, as `digest` gives them. */
function joinByHand(match: Match, size: number): [number, number] {
  const [lead, other] = recording(size);
  let [count, hash] = [0, 0];
  let before = -Infinity;
  let after = other.next().value ?? Infinity;
  let following = other.next().value ?? Infinity;
  for (let time = lead.next().value, next; time !== undefined; time = next) {
    next = lead.next().value;
    for (; after <= time; following = other.next().value ?? Infinity) {
      before = after;
      after = following;
    }
    const ahead = after - time;
    const toNext = Math.abs((next ?? Infinity) - after);
    const takesAfter =
      match === 'nearest' &&
      ahead < time - before &&
      (ahead <= toNext || Math.abs(next! - following) < toNext);
    if ((takesAfter ? ahead : time - before) > TOLERANCE) continue;
    count++;
    hash = mix(hash, time + (takesAfter ? after : before));
    if (takesAfter) {
      after = following;
      following = other.next().value ?? Infinity;
    }
    if (match === 'nearest') before = -Infinity;
  }
  return [count, hash];
}

/** The most heap that is live at any 10,000th row. */
function peakHeap(match: Match, size: number): Contestant {
  return async () => {
    let [rows, peak] = [0, 0];
    await joinRecording(match, size).forEach(() => {
      if (++rows % 10_000 === 0) peak = Math.max(peak, liveHeap());
    });
    if (peak === 0 || rows !== joinByHand(match, size)[0]) throw new Error(`Got ${rows} rows`);
    return { cost: peak / 2 ** 20, output: true };
  };
}

function pulledRows(match: Match): Row[] {
  const work = `barrierJoin, ${match}, 1M values pulled`;
  return [
    {
      work,
      unit: 'ms',
      ours: cpuTime(() => digest(joinRecording(match, MILLION), sum)),
      peerName: 'a two-pointer loop',
      peer: cpuTime(() => joinByHand(match, MILLION)),
    },
    {
      work: `${work}, live heap`,
      unit: 'MB',
      ours: peakHeap(match, MILLION),
      peerName: 'itself at a tenth',
      peer: peakHeap(match, MILLION / 10),
      isGrowth: true,
    },
  ];
}

/** Runs so many values through so many parties, and checks the output. */
type Scalable = (parties: number, size: number) => Promise<true>;

const scaleMerge: Scalable = async (parties, size) => {
  const [count, , marker] = mergeTotals(aligned, parties, size);
  const markers = Math.floor(size / parties / MARKER_EVERY);
  if (marker === markers && count === size - markers * parties) return true;
  throw new Error(`Got ${count} values and ${marker} markers`);
};

function scaleJoin(options: { lead?: number; tolerance?: number; match?: Match }): Scalable {
  const join: Combine<number> = (parties) =>
    barrierJoin(parties, { ...options, at: itself }).pipe(map((row) => sum(row) / row.length));
  return (parties, size) => push(parties, size, (inputs) => countsUpTo(join(inputs), size / parties));
}

function scalingRows(name: string, parties: number, run: Scalable): Row[] {
  return [
    growthRow(`${name}, ${parties} parties, 10M values`, 10 * MILLION, (size) => run(parties, size)),
    {
      work: `${name}, 1,000 parties, 1M values`,
      unit: 'ms',
      ours: cpuTime(() => run(1000, MILLION)),
      peerName: 'itself with 100 parties',
      peer: cpuTime(() => run(100, MILLION)),
      isGrowth: true,
    },
  ];
}

const pairs = (combine: Combine<number[]>): Contestant =>
  cpuTime(() => push(2, MILLION, (inputs) => digest(combine(inputs), sum)));

export const rows: Row[] = [
  mergeRow('barrierMerge, 8 parties in turn, 1M values, a marker every 1,000', 1),
  mergeRow('barrierMerge, 8 parties in runs of 625, 1M values, a marker every 1,000', 625),
  {
    work: 'barrierJoin, 2 parties, 1M values at equal positions',
    unit: 'ms',
    ours: pairs((parties) => barrierJoin(parties, { at: itself })),
    peerName: 'zip',
    peer: pairs(zip),
  },
  ...pulledRows('nearest'),
  ...pulledRows('latest'),
  ...scalingRows('barrierMerge', 8, scaleMerge),
  ...scalingRows('barrierJoin, equal positions', 2, scaleJoin({})),
  ...scalingRows('barrierJoin, nearest', 2, scaleJoin({ lead: 0, tolerance: TOLERANCE })),
  ...scalingRows('barrierJoin, latest', 2, scaleJoin({ lead: 0, tolerance: TOLERANCE, match: 'latest' })),
];
