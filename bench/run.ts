// Usage: npm run bench [-- <text that a row's suite or work contains>]
// Each contestant runs in processes of its own, so none inherits another's compiled code or garbage.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import type { Row, Sample } from './measure.js';
import { printRow, printTable } from './table.js';

type Side = 'ours' | 'peer';

const ROUNDS = 3;
const MOST_SAMPLES = 20;
const SAMPLING_MS = 2500;

async function rowsOf(suite: string): Promise<Row[]> {
  return ((await import(`./suites/${suite}.js`)) as { rows: Row[] }).rows;
}

async function sample(row: Row, side: Side): Promise<Sample[]> {
  const start = performance.now();
  const samples: Sample[] = [];
  do samples.push(await row[side]());
  while (samples.length < MOST_SAMPLES && performance.now() - start < SAMPLING_MS);
  return samples;
}

function sampleInChild(suite: string, index: number, side: Side): Sample[] {
  const command = ['--expose-gc', fileURLToPath(import.meta.url), '--sample', suite, String(index), side];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' })) as Sample[];
}

function median(samples: Sample[]): number {
  return samples.map(({ cost }) => cost).sort((a, b) => a - b)[samples.length >> 1];
}

function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

function ratioOf(row: Row, ours: number, peer: number): string {
  return row.growthAtMost ? `grows ${figure(ours / peer)}×` : `${figure(peer / ours)}×`;
}

function judge({ atLeast, atMost, growthAtMost, unit }: Row, ours: number, peer: number): string {
  const verdict = (target: string, isMet: boolean): string => `${target}: ${isMet ? 'met' : 'MISSED'}`;
  if (growthAtMost) return verdict(`at most ${growthAtMost}×`, ours / peer <= growthAtMost);
  if (atMost !== undefined) return verdict(`at most ${atMost} ${unit}`, ours <= atMost);
  return atLeast === undefined ? '' : verdict(`${atLeast}×`, peer / ours >= atLeast);
}

/** The median of each process's later half, where the code is warm, and of each one's first sample. */
function summarise(runs: Sample[][]): { warm: number; cold: number } {
  return {
    warm: median(runs.flatMap((samples) => samples.slice(samples.length >> 1))),
    cold: median(runs.map(([first]) => first)),
  };
}

function compare(suite: string, row: Row, index: number): string[] {
  if (row.skip) return [row.work, '', row.peerName, '', '', `skipped: ${row.skip}`];
  const runs: Record<Side, Sample[][]> = { ours: [], peer: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of ['ours', 'peer'] as const) runs[side].push(sampleInChild(suite, index, side));
  }
  const [{ output }, ...others] = [...runs.ours, ...runs.peer].flat();
  if (output === undefined || others.some((other) => !isDeepStrictEqual(other.output, output))) {
    throw new Error(`${row.work}: the outputs differ: ${JSON.stringify(runs)}`);
  }
  const [ours, peer] = [summarise(runs.ours), summarise(runs.peer)];
  return [
    row.work,
    `${figure(ours.warm)} ${row.unit}`,
    `${row.peerName}: ${figure(peer.warm)} ${row.unit}`,
    ratioOf(row, ours.warm, peer.warm),
    ratioOf(row, ours.cold, peer.cold),
    judge(row, ours.warm, peer.warm),
  ];
}

async function report(filter = ''): Promise<void> {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  printTable(['work', 'ours', 'peer', 'ratio', 'cold', 'target']);
  for (const file of readdirSync(new URL('suites', import.meta.url))) {
    const suite = file.replace('.js', '');
    for (const [index, row] of (await rowsOf(suite)).entries()) {
      if (`${suite} ${row.work}`.includes(filter)) printRow(compare(suite, row, index));
    }
  }
}

const [first, suite, index, side] = process.argv.slice(2);
if (first === '--sample')
  console.log(JSON.stringify(await sample((await rowsOf(suite))[Number(index)], side as Side)));
else await report(first);
