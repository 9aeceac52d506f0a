import assert from 'node:assert';
import { map } from 'rxjs';
import { barrierZip, delayStage, fanOut, generationBuffer, pull, toAsyncIterable } from 'rxjs-barrier';
import { liveHeap } from '../measure.js';
import { count, sum } from '../streams.js';
import type { SoakResult } from './result.js';

const FILES = 1000;
const LINES = 10_000;

/** Pulls inside the jobs of an ordered pool, zipped with another, in batches through a pool and a delay. No valve. */
export async function linked(): Promise<SoakResult> {
  const lines = pull(count(FILES)).pipe(
    fanOut((file) => pull(count(LINES)).pipe(map((line) => file * LINES + line)), {
      concurrency: 8,
      ordered: true,
    }),
  );
  const batches = barrierZip([lines, pull(count(Infinity))]).pipe(
    map(([line, expected]) => Number(line === expected)),
    generationBuffer(100),
    fanOut(async ({ values }) => sum(values), { concurrency: 4 }),
    delayStage(1, { capacity: 100 }),
  );
  const heaps: number[] = [];
  let inOrder = 0;
  for await (const batch of toAsyncIterable(batches))
    if ((inOrder += batch) % 500_000 === 0) heaps.push(liveHeap());
  assert.equal(inOrder, FILES * LINES);
  return {
    name: '10M values: linked pulls in jobs, zip, batches, pool, delay, for await',
    heaps,
    account: `${inOrder} delivered in order`,
  };
}
