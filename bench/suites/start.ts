// What a short pipeline costs, such as one that a service builds for each request.
import * as rx from 'rxjs';
import { of, type Observable, type OperatorFunction, type SchedulerLike } from 'rxjs';
import {
  awaitBarrier,
  barrierJoin,
  barrierMerge,
  barrierZip,
  barrierZipWith,
  broadcast,
  CyclicBarrier,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  limitBy,
  Limiter,
  paceStage,
  pull,
  reorderStage,
  shareWhenReady,
  supersteps,
  trackIn,
  Valve,
  valveStage,
  WaitGroup,
} from 'rxjs-barrier';
import { cpuTime, liveHeap, mix, type Contestant, type Row } from '../measure.js';
import { digest, itself, sum, upTo } from '../streams.js';

const PIPELINES = 10_000;

/** What both sides emit: a number, a row of them, or a batch. */
type Emitted = number | number[] | { values: number[] };

/** Builds a pipeline of the one value `n`. One that takes time must take it from `scheduler`. */
type Build = (n: number, scheduler: SchedulerLike) => Observable<Emitted>;

const job = (n: number): Observable<number> => of(n);
const valve = new Valve();
const open$ = new rx.BehaviorSubject(true);
const barrier = new CyclicBarrier(1);
const group = new WaitGroup();
const limiter = new Limiter({ concurrency: 4 });
const counter = { pending: 0 };
const counted: Build = (n) =>
  of(n).pipe(rx.tap({ subscribe: () => counter.pending++, finalize: () => counter.pending-- }));

const starts: [name: string, ours: Build, peerName: string, peer: Build][] = [
  ['barrierZip', (n) => barrierZip([of(n), of(1)]), 'zip', (n) => rx.zip([of(n), of(1)])],
  [
    'barrierZipWith',
    (n) => of(n).pipe(barrierZipWith([of(1)])),
    'zipWith',
    (n) => of(n).pipe(rx.zipWith(of(1))),
  ],
  [
    'generationBuffer',
    (n) => of(n).pipe(generationBuffer(1)),
    'bufferCount',
    (n) => of(n).pipe(rx.bufferCount(1)),
  ],
  [
    'awaitBarrier',
    (n) => of(n).pipe(awaitBarrier(barrier)),
    'concatMap',
    (n) => of(n).pipe(rx.concatMap(job)),
  ],
  [
    'fanOut',
    (n) => of(n).pipe(fanOut(job, { concurrency: 4 })),
    'mergeMap',
    (n) => of(n).pipe(rx.mergeMap(job, 4)),
  ],
  [
    'broadcast',
    (n) => of(n).pipe(broadcast([job, job])),
    'concatMap of forkJoin',
    (n) => of(n).pipe(rx.concatMap((value) => rx.forkJoin([job(value), job(value)]))),
  ],
  [
    'supersteps',
    (n) =>
      supersteps(n, { parties: 1, step: (state) => of(state + 1), merge: sum, until: (state) => state > n }),
    'expand',
    (n) =>
      of(n).pipe(
        rx.expand((state) => (state > n ? rx.EMPTY : of(state + 1))),
        rx.skip(1),
      ),
  ],
  ['trackIn', (n) => of(n).pipe(trackIn(group)), 'tap with a counter', counted],
  [
    'delayStage',
    (n, scheduler) => of(n).pipe(delayStage(10, { scheduler })),
    'delay',
    (n, scheduler) => of(n).pipe(rx.delay(10, scheduler)),
  ],
  [
    'expireAfter',
    (n, scheduler) => of(n).pipe(expireAfter(10, { scheduler })),
    'delay',
    (n, scheduler) => of(n).pipe(rx.delay(10, scheduler)),
  ],
  [
    'paceStage',
    (n, scheduler) => of(n).pipe(paceStage(10, { scheduler })),
    'throttleTime',
    (n, scheduler) => of(n).pipe(rx.throttleTime(10, scheduler)),
  ],
  [
    'reorderStage',
    (n) => of(n).pipe(reorderStage(itself, { lateness: 1 })),
    'toArray and a sort',
    (n) =>
      of(n).pipe(
        rx.toArray(),
        rx.mergeMap((all) => all.sort()),
      ),
  ],
  ['pull', (n) => pull(new Set([n]), valve), 'from', (n) => rx.from(new Set([n]))],
  [
    'valveStage',
    (n) => of(n).pipe(valveStage(valve)),
    'delayWhen',
    (n) => of(n).pipe(rx.delayWhen(() => open$)),
  ],
  ['shareWhenReady', (n) => of(n).pipe(shareWhenReady(1)), 'share', (n) => of(n).pipe(rx.share())],
  ['barrierJoin', (n) => barrierJoin([of(n), of(n)], { at: itself }), 'zip', (n) => rx.zip([of(n), of(n)])],
  [
    'barrierMerge',
    (n) => barrierMerge([of(n), of(1)], { marker: () => undefined }),
    'merge',
    (n) => rx.merge(of(n), of(1)),
  ],
  ['limitBy', (n) => of(n).pipe(limitBy(limiter)), 'tap with a counter', counted],
];

function toNumber(value: Emitted): number {
  return typeof value === 'number' ? value : sum(Array.isArray(value) ? value : value.values);
}

/** The ns to build one pipeline, subscribe, and run it to its end. */
function starting(build: Build): Contestant {
  const all = cpuTime(() => {
    const scheduler = new rx.VirtualTimeScheduler();
    let hash = 0;
    let completed = 0;
    const observer = {
      next: (value: Emitted) => (hash = mix(hash, toNumber(value))),
      complete: () => completed++,
    };
    for (let n = 0; n < PIPELINES; n++) {
      build(n, scheduler).subscribe(observer);
      if (scheduler.actions.length > 0) scheduler.flush();
    }
    if (completed !== PIPELINES) throw new Error(`Only ${completed} of ${PIPELINES} pipelines completed`);
    return hash;
  });
  return async () => {
    const { cost, output } = await all();
    return { cost: (cost * 1e6) / PIPELINES, output };
  };
}

/** The bytes of one open subscription that has had no value. */
function idleHeap(operator: OperatorFunction<number, number>): Contestant {
  return async () => {
    const sources = Array.from({ length: PIPELINES }, () => new rx.Subject<number>());
    let hash = 0;
    const next = (value: number): number => (hash = mix(hash, value));
    const before = liveHeap();
    for (const source of sources) source.pipe(operator).subscribe(next);
    const cost = (liveHeap() - before) / PIPELINES;
    sources.forEach((source, n) => source.next(n));
    return { cost, output: hash };
  };
}

export const rows: Row[] = [
  ...starts.map(([name, ours, peerName, peer]) => ({
    work: `start ${name}, one value`,
    unit: 'ns',
    ours: starting(ours),
    peerName,
    peer: starting(peer),
  })),
  {
    work: 'fanOut, 100,000 jobs that return of(value)',
    unit: 'ms',
    ours: cpuTime(() => digest(upTo(100_000).pipe(fanOut(job, { concurrency: 16 })), itself)),
    peerName: 'mergeMap',
    peer: cpuTime(() => digest(upTo(100_000).pipe(rx.mergeMap(job, 16)), itself)),
  },
  {
    work: 'fanOut, heap of an idle subscription',
    unit: 'B',
    ours: idleHeap(fanOut(job, { concurrency: 4 })),
    peerName: 'mergeMap',
    peer: idleHeap(rx.mergeMap(job, 4)),
  },
];
