// Every place that takes an input, set up so that its result shows what it read.
import {
  BehaviorSubject,
  catchError,
  concat,
  defer,
  EMPTY,
  endWith,
  filter,
  identity,
  ignoreElements,
  map,
  merge,
  NEVER,
  noop,
  Observable,
  of,
  skip,
  takeUntil,
  tap,
  throwError,
  type ObservableInput,
  type SchedulerLike,
} from 'rxjs';
import {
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
  paceStage,
  Phaser,
  pull,
  supersteps,
  Valve,
  WaitGroup,
} from '../../src/index.js';
import { textOf, type Input } from './feed.js';

/** The rest of the program, which an ending acts through. */
export interface Surroundings {
  valve: Valve;
  /** Its time passes only when an ending says so. */
  scheduler: SchedulerLike;
  stop: Observable<void>;
  /** Another input of the same operator: empty, unless it is going to fail. */
  other: Observable<never>;
}

export interface Place {
  name: string;
  /** Which of the input's values its result shows. A notifier shows, and is over with, its first. */
  shows: 'each' | 'each text' | 'first' | 'last' | 'none';
  /** It reads only while the valve is open. */
  pauses?: boolean;
  /** The end of the input is not the end of the result. */
  outlivesInput?: boolean;
  /** How the result ends, for each interruption that the place has. */
  ends: { timeout?: string; stop?: string; other?: 'other'; unsubscribe?: 'open'; firstValue?: string };
  run(input: Input & ObservableInput<unknown>, surroundings: Surroundings): Observable<unknown>;
}

const timeout = 1000;
const stream = { other: 'other', unsubscribe: 'open' } as const;
const party = { shows: 'each', pauses: true, ends: { ...stream, timeout: 'BarrierTimeoutError' } } as const;
const pool = { ...stream, timeout: 'JobTimeoutError', stop: 'DrainTimeoutError' };
const side = { outlivesInput: true, ends: { ...stream, stop: 'complete' } };
const notifier = (firstValue: string) =>
  ({ ...side, shows: 'first', ends: { ...side.ends, firstValue } }) as const;

const partner = (other: Observable<never>) => concat(of(0, 1, 2), other);
const first = map(([value]: unknown[]) => value);
const untilStopped = <T>(values: Observable<T>, { other, stop }: Surroundings) =>
  concat(values, other, NEVER).pipe(takeUntil(stop));

function inGroup(method: 'go' | 'loop'): Place {
  return {
    name: `what a ${method === 'go' ? 'task' : 'step'} of WaitGroup.${method} returns`,
    shows: 'none',
    ends: { stop: 'DrainTimeoutError' },
    run: (input, { scheduler, stop }) =>
      defer(() => {
        const group = new WaitGroup({ scheduler });
        const results = [input, [false]];
        group[method](() => results.shift()!);
        stop.subscribe(() => group.stop({ grace: 0 }).catch(noop));
        return group.whenIdle();
      }).pipe(
        ignoreElements(),
        catchError((error) => throwError(() => (error.errors?.length === 1 ? error.errors[0] : error))),
      ),
  };
}

/** Runs `action` once, and completes when it has been waited for. */
export type ActionPlace = (action: () => unknown, surroundings: Surroundings) => Observable<unknown>;

export const actionPlaces: Record<string, ActionPlace> = {
  barrierZip: (action, { other }) => barrierZip([[0], partner(other)], { action }),
  barrierZipWith: (action, { other }) => partner(other).pipe(barrierZipWith([[0]], { action })),
  CyclicBarrier(action, { stop }) {
    const barrier = new CyclicBarrier(1, { action });
    stop.subscribe(() => barrier.abort());
    return barrier.arrive();
  },
  Phaser(action, { stop }) {
    const phaser = new Phaser({ action });
    stop.subscribe(() => phaser.reset());
    return phaser.register().arrive();
  },
};

export function pulledInAction(name: string, run: ActionPlace): Place {
  return {
    name: `a pull that the action of ${name} returns`,
    shows: 'each',
    ends: name.startsWith('barrierZip') ? stream : { stop: 'BrokenBarrierError' },
    run: (input, surroundings) =>
      new Observable((subscriber) => {
        const action = () => pull(input, new Valve()).pipe(tap((value) => subscriber.next(value)));
        run(action, surroundings).pipe(ignoreElements()).subscribe(subscriber);
      }),
  };
}

export const places: Place[] = [
  { name: 'pull', ...party, ends: { unsubscribe: 'open' }, run: (input, { valve }) => pull(input, valve) },
  {
    name: 'a linked pull',
    shows: 'each',
    ends: { unsubscribe: 'open' },
    run: (input) => pull(input).pipe(fanOut((value) => of(value), { concurrency: 1 })),
  },
  {
    name: 'a party of barrierZip',
    ...party,
    run: (input, { valve, scheduler, other }) =>
      barrierZip([input, partner(other)], { valve, scheduler, timeout }).pipe(first),
  },
  {
    name: 'a party of barrierZipWith',
    ...party,
    run: (input, { valve, scheduler, other }) =>
      partner(other).pipe(
        barrierZipWith([input], { valve, scheduler, timeout }),
        map(([, value]) => value),
      ),
  },
  {
    name: 'a party of barrierMerge',
    ...party,
    run: (input, { valve, scheduler, other }) =>
      barrierMerge([input, concat(of(7), other)], {
        marker: (value) => (value === 7 ? value : undefined),
        valve,
        scheduler,
        timeout,
      }).pipe(filter((value) => value !== 7)),
  },
  {
    name: 'a party of barrierJoin',
    ...party,
    // Its timeout decides a row, and ends nothing.
    ends: stream,
    run: (input, { valve, other }) =>
      barrierJoin([input, partner(other)], {
        at: (value) => (typeof value === 'number' ? value : 'abc'.indexOf(textOf(value)[0])),
        valve,
      }).pipe(first),
  },
  {
    name: 'stop of fanOut',
    ...notifier('complete'),
    run: (stop, around) =>
      untilStopped(EMPTY, around).pipe(
        fanOut(() => NEVER, { concurrency: 1, stop }),
        endWith('a'),
      ),
  },
  {
    name: 'stop of broadcast',
    ...notifier('complete'),
    run: (stop, around) => untilStopped(EMPTY, around).pipe(broadcast([() => NEVER], { stop }), endWith('a')),
  },
  {
    name: 'bypass of delayStage',
    ...notifier('open'),
    run: (bypass, around) =>
      untilStopped(of('a'), around).pipe(delayStage(timeout, { bypass, scheduler: around.scheduler })),
  },
  {
    name: 'bypass of paceStage',
    ...notifier('open'),
    run: (bypass, around) =>
      untilStopped(of('', 'a'), around).pipe(
        paceStage(timeout, { bypass, scheduler: around.scheduler }),
        skip(1),
      ),
  },
  {
    name: 'flush of generationBuffer',
    ...side,
    shows: 'each',
    run(flush, around) {
      const letters = new BehaviorSubject('a');
      return merge(letters, around.other).pipe(
        takeUntil(around.stop),
        generationBuffer(9, { flush }),
        map(({ values }) => values.join('')),
        tap(() => letters.next('b')),
      );
    },
  },
  {
    name: 'cancel of expireAfter',
    ...side,
    // Its values are keys, and no chunk of bytes equals another.
    shows: 'each text',
    run: (cancel, around) =>
      new Observable((subscriber) => {
        const onDrop = (letter: string, reason: string) => reason === 'cancelled' && subscriber.next(letter);
        untilStopped(of('a', 'b'), around)
          .pipe(
            expireAfter<string>(timeout, { key: identity, cancel, onDrop, scheduler: around.scheduler }),
            ignoreElements(),
          )
          .subscribe(subscriber);
      }),
  },
  {
    name: 'what a fanOut job returns',
    shows: 'each',
    ends: pool,
    run: (input, { scheduler, stop, other }) =>
      concat(of(0), other).pipe(fanOut(() => input, { concurrency: 1, scheduler, timeout, stop, grace: 0 })),
  },
  {
    name: 'what recover returns',
    shows: 'each',
    ends: { ...stream, stop: pool.stop },
    run: (input, { scheduler, stop, other }) =>
      concat(of(0), other).pipe(
        fanOut(() => throwError(() => 'mended'), {
          concurrency: 1,
          recover: () => input,
          scheduler,
          stop,
          grace: 0,
        }),
      ),
  },
  {
    name: 'what a broadcast worker returns',
    shows: 'last',
    ends: pool,
    run: (input, { scheduler, stop, other }) =>
      of(0).pipe(
        broadcast([() => input, () => partner(other)], { scheduler, timeout, stop, grace: 0 }),
        first,
      ),
  },
  {
    name: 'what a supersteps step returns',
    shows: 'last',
    ends: stream,
    run: (input, { other }) =>
      supersteps<unknown, ObservableInput<unknown>>(undefined, {
        parties: 2,
        step: (_, index) => (index === 0 ? input : partner(other)),
        merge: ([result]) => result,
        until: (state) => state !== undefined,
      }).pipe(filter((state) => state !== undefined)),
  },
  inGroup('go'),
  inGroup('loop'),
  ...Object.entries(actionPlaces).map(([name, run]) => pulledInAction(name, run)),
];
