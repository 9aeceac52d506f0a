// Usage: npm run bench [-- <text that a row's suite or work contains>]
// Each contestant runs in processes of its own, so none inherits another's compiled code or garbage.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import type { Row, Sample } from './measure.js';

type Side = 'ours' | 'peer';

const ROUNDS = 3;
const MOST_SAMPLES = 7;
const SAMPLING_MS = 1500;

async function rowsOf(suite: string): Promise<Row[]> {
  return ((await import(`./suites/${suite}.js`)) as { rows: Row[] }).rows;
}

/** The first sample only warms up, unless it is so slow that warming up makes no difference. */
async function sample(row: Row, side: Side): Promise<Sample[]> {
  const start = performance.now();
  const samples: Sample[] = [];
  do samples.push(await row[side]());
  while (samples.length <= MOST_SAMPLES && performance.now() - start < SAMPLING_MS);
  return samples.length > 1 ? samples.slice(1) : samples;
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

function judge(row: Row, ours: number, peer: number): string[] {
  const { atLeast, atMost, growthAtMost, unit } = row;
  if (growthAtMost) {
    const growth = ours / peer;
    return [
      `grows ${figure(growth)}×`,
      `at most ${growthAtMost}×`,
      growth <= growthAtMost ? 'met' : 'MISSED',
    ];
  }
  const ratio = `${figure(peer / ours)}×`;
  if (atMost !== undefined) return [ratio, `at most ${atMost} ${unit}`, ours <= atMost ? 'met' : 'MISSED'];
  if (atLeast !== undefined) return [ratio, `${atLeast}×`, peer / ours >= atLeast ? 'met' : 'MISSED'];
  return [ratio, 'none', ''];
}

function compare(suite: string, row: Row, index: number): string[] {
  if (row.skip) return [row.work, '', row.peerName, '', '', `skipped: ${row.skip}`];
  const samples: Record<Side, Sample[]> = { ours: [], peer: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of ['ours', 'peer'] as const) samples[side].push(...sampleInChild(suite, index, side));
  }
  const [{ output }, ...others] = [...samples.ours, ...samples.peer];
  if (output === undefined || others.some((other) => !isDeepStrictEqual(other.output, output))) {
    throw new Error(`${row.work}: the outputs differ: ${JSON.stringify(samples)}`);
  }
  const [ours, peer] = [median(samples.ours), median(samples.peer)];
  return [
    row.work,
    `${figure(ours)} ${row.unit}`,
    `${row.peerName}: ${figure(peer)} ${row.unit}`,
    ...judge(row, ours, peer),
  ];
}

async function report(filter = ''): Promise<void> {
  const print = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  print(['work', 'ours', 'peer', 'ratio', 'target', 'verdict']);
  print(Array<string>(6).fill('---'));
  for (const file of readdirSync(new URL('suites', import.meta.url))) {
    const suite = file.replace('.js', '');
    for (const [index, row] of (await rowsOf(suite)).entries()) {
      if (`${suite} ${row.work}`.includes(filter)) print(compare(suite, row, index));
    }
  }
}

const [first, suite, index, side] = process.argv.slice(2);
if (first === '--sample')
  console.log(JSON.stringify(await sample((await rowsOf(suite))[Number(index)], side as Side)));
else await report(first);
