// Without options, each operator emits what its nearest RxJS operator does, and accounts for every value.
import fc from 'fast-check';
import {
  bufferCount,
  concat,
  delay,
  map,
  mergeMap,
  NEVER,
  tap,
  throwError,
  timer,
  zip,
  EMPTY,
  type Observable,
  defer,
  ignoreElements,
  of,
} from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { barrierZip, barrierZipWith, delayStage, fanOut, generationBuffer } from '../src/index.js';
import { seeded } from './support/seeded.js';

/** The gap before each value and before the end. A gap of 0 is synchronous. */
const timeline = (gap: fc.Arbitrary<number>) =>
  fc.record({
    gaps: fc.array(gap, { maxLength: 8 }),
    lastGap: gap,
    end: fc.constantFrom('complete', 'complete', 'error', 'never'),
  });
const anyTimeline = timeline(fc.nat(4));
type Timeline = typeof anyTimeline extends fc.Arbitrary<infer T> ? T : never;

function play({ gaps, lastGap, end }: Timeline, name: string): Observable<string> {
  const pause = (ms: number) => (ms === 0 ? EMPTY : timer(ms).pipe(ignoreElements()));
  const ending = { complete: EMPTY, error: throwError(() => `${name} failed`), never: NEVER }[end];
  return concat(...gaps.flatMap((gap, i) => [pause(gap), of(`${name}.${i}`)]), pause(lastGap), ending);
}

/** Every notification with its frame, until all is quiet; then unsubscribes. */
function frames(result: Observable<unknown>) {
  const scheduler = new TestScheduler(() => {});
  const log: [number, string, unknown?][] = [];
  scheduler.run(({ flush }) => {
    const subscription = result.subscribe({
      next: (value) => log.push([scheduler.frame, 'next', value]),
      error: (error) => log.push([scheduler.frame, 'error', error]),
      complete: () => log.push([scheduler.frame, 'complete']),
    });
    flush();
    subscription.unsubscribe();
  });
  return log;
}

/** Checks that each value that passed `takeIn` was delivered or dropped, once. */
function ledger() {
  const [taken, accounted]: unknown[][] = [[], []];
  return {
    takeIn: tap<string>((value) => taken.push(value)),
    account: (value: unknown) => void accounted.push(value),
    verify: () => expect(accounted.sort()).toEqual(taken.sort()),
  };
}

it('barrierZip emits what zip does, on Observables and arrays', () => {
  const party = fc.oneof(
    { arbitrary: anyTimeline, weight: 3 },
    { arbitrary: fc.array(fc.string(), { maxLength: 6 }), weight: 1 },
  );
  fc.assert(
    fc.property(fc.array(party, { maxLength: 4 }), (parties) => {
      const sources = parties.map((each, i) => (Array.isArray(each) ? each : play(each, `p${i}`)));
      expect(frames(barrierZip(sources))).toEqual(frames(zip(sources)));
    }),
    seeded(500),
  );
});

it('barrierZip emits what zip does, on promises', async () => {
  const sources = () => [Promise.resolve('a'), of(1, 2), [true]];
  const collect = async (result: Observable<unknown>, values: unknown[] = []) => (
    await result.forEach((row) => values.push(row)),
    values
  );
  expect(await collect(barrierZip(sources()))).toEqual(await collect(zip(sources())));
});

it('barrierZipWith does too, and accounts for every value', () => {
  fc.assert(
    fc.property(anyTimeline, fc.array(anyTimeline, { maxLength: 3 }), (first, rest) => {
      const { takeIn, account, verify } = ledger();
      const sources = [first, ...rest].map((each, i) => play(each, `p${i}`));
      const [source, ...others] = sources.map(takeIn);
      const rows = source.pipe(
        barrierZipWith(others, { onDrop: account }),
        tap((row) => row.forEach(account)),
      );
      expect(frames(rows)).toEqual(frames(zip(sources)));
      verify();
    }),
    seeded(300),
  );
});

it('delayStage emits what delay does', () => {
  // Even gaps and an odd delay keep the two from tying with the source's own timers, where order is unspecified.
  const evenTimeline = timeline(fc.nat(3).map((n) => n * 2));
  fc.assert(
    fc.property(evenTimeline, fc.nat(5), (events, n) => {
      const { takeIn, account, verify } = ledger();
      const source = play(events, 'v');
      const delayed = source.pipe(takeIn, delayStage(n * 2 + 1, { onDrop: account }), tap(account));
      expect(frames(delayed)).toEqual(frames(source.pipe(delay(n * 2 + 1))));
      verify();
    }),
    seeded(300),
  );
});

it('delayStage ties like delay where no error depends on the order', () => {
  fc.assert(
    fc.property(anyTimeline, fc.integer({ min: -1, max: 5 }), (events, ms) => {
      const source = play({ ...events, end: 'complete' }, 'v');
      expect(frames(source.pipe(delayStage(ms)))).toEqual(frames(source.pipe(delay(ms))));
    }),
    seeded(300),
  );
});

it('fanOut emits what mergeMap does', () => {
  const jobs = fc.array(anyTimeline, { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(anyTimeline, jobs, fc.constantFrom(1, 2, 3, Infinity), (events, inners, concurrency) => {
      const { takeIn, account, verify } = ledger();
      const source = play(events, 'v');
      const project = (value: string, index: number) => play(inners[index], value);
      const counted = (value: string, index: number) =>
        concat(
          project(value, index),
          defer(() => (account(value), EMPTY)),
        );
      const pooled = source.pipe(takeIn, fanOut(counted, { concurrency, onDrop: account }));
      expect(frames(pooled)).toEqual(frames(source.pipe(mergeMap(project, concurrency))));
      verify();
    }),
    seeded(500),
  );
});

it('generationBuffer emits what bufferCount does', () => {
  fc.assert(
    fc.property(anyTimeline, fc.integer({ min: 1, max: 5 }), (events, size) => {
      const { takeIn, account, verify } = ledger();
      const source = play(events, 'v');
      const batches = source.pipe(
        takeIn,
        generationBuffer(size, { onDrop: account }),
        map(({ values }) => values),
        tap((values) => values.forEach(account)),
      );
      expect(frames(batches)).toEqual(frames(source.pipe(bufferCount(size))));
      verify();
    }),
    seeded(300),
  );
});
