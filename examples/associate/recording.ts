// All that comes before the join: the arguments, and the two lists.
import { readCommandLine } from '../support/commandLine.js';
import { exitOnClosedPipe } from '../support/faults.js';
import { readLines } from '../support/textFile.js';
import { readList, type Frame } from './list.js';
import { sampleList } from './sample.js';
import { isTime, toNanoseconds, UNITS, type Unit } from './time.js';

export interface Recording {
  lists: { colour: Frame[]; depth: Frame[] };
  /** In nanoseconds. */
  tolerance: bigint;
}

export async function openRecording(): Promise<Recording> {
  const { values, positionals, refuse } = readCommandLine({
    usage: 'Usage: npm run example:associate -- [colour] [depth] [--tolerance seconds] [--unit s|ms|us|ns]',
    options: { tolerance: { type: 'string', default: '0.02' }, unit: { type: 'string' } },
    maxPositionals: 2,
  });
  if (positionals.length === 1) refuse('give both lists, or neither');
  const tolerance = isTime(values.tolerance) ? toNanoseconds(values.tolerance, 's') : -1n;
  if (tolerance < 0)
    refuse(`--tolerance must be seconds, 0 or more; got ${JSON.stringify(values.tolerance)}`);
  const unit = values.unit as Unit | undefined;
  if (unit !== undefined && !Object.hasOwn(UNITS, unit)) refuse(`no such unit: ${JSON.stringify(unit)}`);
  exitOnClosedPipe();

  const read = (file: string | undefined, ...sample: Parameters<typeof sampleList>): Promise<Frame[]> =>
    file === undefined ? readList(sample[0], sampleList(...sample)) : readList(file, readLines(file), unit);
  const colour = await read(positionals[0], 'rgb', 0, 13);
  const depth = await read(positionals[1], 'depth', 9000, 8);
  return { lists: { colour, depth }, tolerance };
}
