import { map, mergeAll, Observable, of, type OperatorFunction } from 'rxjs';
import {
  awaitBarrier,
  barrierZip,
  barrierZipWith,
  broadcast,
  CyclicBarrier,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  paceStage,
  Phaser,
  reorderStage,
  Valve,
  valveStage,
  type DelayStageOptions,
} from '../../src/index.js';

export type Shared = Omit<DelayStageOptions<number>, 'bypass'>;

/** An operator that holds values, set up to give back the numbers that it takes in. */
export interface Subject {
  name: string;
  takesValve: boolean;
  /** How many values it has in hand beyond `capacity`. */
  beyondCapacity?: number;
  /** Holds every value until `unblock` is called and time has run. Timeouts are on where there are any. */
  blocked(shared: Shared): { operator: OperatorFunction<number, number>; unblock(): void };
  /** Holds nothing for longer than it must. */
  free(): OperatorFunction<number, number>;
}

const LONG = 1e6;
const none = () => {};

const endless = {
  *[Symbol.iterator]() {
    for (;;) yield 0;
  },
};

/** An Observable that is silent until opened, and from then on runs `run` for each subscriber. */
function latch<T>(run: (subscriber: { next(value: T): void; complete(): void; closed: boolean }) => void) {
  const valve = new Valve();
  const unblock = valve.hold();
  const result = new Observable<T>((subscriber) => valve.open$.subscribe((open) => open && run(subscriber)));
  return { result, unblock };
}

const job = () => latch<null>((subscriber) => (subscriber.next(null), subscriber.complete()));
const first = map(([value]: [number, unknown]) => value);
const withoutPartner = ({ onDrop, ...shared }: Shared) => ({
  ...(shared as Omit<Shared, 'overflow' | 'onDrop'>),
  timeout: LONG,
  onDrop:
    onDrop && (((value, reason) => (value < 0 ? undefined : onDrop(value, reason))) as Shared['onDrop']),
});

function zipSubject(
  name: string,
  zipWith: (
    other: Observable<number> | Iterable<number>,
    options?: object,
  ) => OperatorFunction<number, [number, number]>,
): Subject {
  return {
    name,
    takesValve: false,
    blocked(shared) {
      // The partner gives a value only when one waits for it, so it never overflows itself.
      let waiting = 0;
      const { result, unblock } = latch<number>((subscriber) => {
        for (; waiting > 0 && !subscriber.closed; waiting--) subscriber.next(-1);
      });
      const options = withoutPartner({
        ...shared,
        onDrop: (value, reason) => (waiting--, shared.onDrop?.(value, reason)),
      });
      return {
        unblock,
        operator: (source) =>
          source.pipe(
            map((n) => (waiting++, n)),
            zipWith(result, options),
            first,
          ),
      };
    },
    free: () => (source) => source.pipe(zipWith(endless), first),
  };
}

function poolSubject(
  name: string,
  pool: (work: (n: number) => Observable<number>, options: object) => OperatorFunction<number, number>,
): Subject {
  return {
    name,
    takesValve: true,
    beyondCapacity: 1,
    blocked(shared) {
      const { result, unblock } = job();
      return { unblock, operator: pool((n) => result.pipe(map(() => n)), { ...shared, timeout: LONG }) };
    },
    free: () => pool((n) => of(n), {}),
  };
}

function timedSubject(
  name: string,
  make: (ms: number, shared?: Shared) => OperatorFunction<number, number>,
): Subject {
  return {
    name,
    takesValve: true,
    blocked: (shared) => ({ operator: make(10, shared), unblock: none }),
    free: () => make(0),
  };
}

function batchSubject(name: string, options: object): Subject {
  const unbatch = (source: Observable<{ values: number[] }>) =>
    source.pipe(
      map(({ values }) => values),
      mergeAll(),
    );
  return {
    name,
    takesValve: false,
    blocked: (shared) => ({
      operator: (source) =>
        source.pipe(generationBuffer(2, { ...(shared as object), ...options, timeout: 10 }), unbatch),
      unblock: none,
    }),
    free: () => (source) => source.pipe(generationBuffer(1), unbatch),
  };
}

export const subjects: Subject[] = [
  zipSubject('barrierZip', (other, options) => (source) => barrierZip([source, other], options)),
  zipSubject('barrierZipWith', (other, options) => barrierZipWith([other], options)),
  batchSubject('generationBuffer by party', { party: () => 'the same' }),
  batchSubject('generationBuffer by number', { generation: (n: number) => n + 1 }),
  {
    name: 'reorderStage',
    takesValve: false,
    blocked: (shared) => ({
      operator: reorderStage((n: number) => n, { ...(shared as object), lateness: Infinity, timeout: 10 }),
      unblock: none,
    }),
    free: () => reorderStage(() => 0, { lateness: 0 }),
  },
  timedSubject('delayStage', delayStage),
  timedSubject('expireAfter', expireAfter),
  { ...timedSubject('paceStage', paceStage), beyondCapacity: 1 },
  poolSubject('fanOut', (work, options) => fanOut(work, { ...options, concurrency: 1 })),
  poolSubject('fanOut, ordered and keyed', (work, options) =>
    fanOut(work, { ...options, concurrency: 3, ordered: true, key: () => 0 }),
  ),
  poolSubject(
    'broadcast',
    (work, options) => (source) => source.pipe(broadcast([work, () => of(0)], options), first),
  ),
  {
    name: 'valveStage',
    takesValve: true,
    blocked(shared) {
      const valve = new Valve();
      return { unblock: valve.hold(), operator: valveStage(valve, shared) };
    },
    free: () => valveStage(new Valve()),
  },
  {
    name: 'awaitBarrier at a phaser',
    takesValve: true,
    blocked(shared) {
      const phaser = new Phaser();
      const other = phaser.register();
      return {
        unblock: () => other.leave(),
        operator: awaitBarrier(phaser.register(), { ...shared, timeout: LONG }),
      };
    },
    free: () => awaitBarrier(new Phaser().register()),
  },
  {
    name: 'awaitBarrier at a cyclic barrier',
    takesValve: true,
    blocked(shared) {
      const { result, unblock } = job();
      return { unblock, operator: awaitBarrier(new CyclicBarrier(1, { action: () => result }), shared) };
    },
    free: () => awaitBarrier(new CyclicBarrier(1)),
  },
];
