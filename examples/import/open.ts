// All that comes before the pipeline: the arguments, the file, its store, the endpoint and the resume point.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readCommandLine, userPath } from '../support/commandLine.js';
import { describeFault, exitOnClosedPipe } from '../support/faults.js';
import { showProgress } from '../support/progress.js';
import { loadState, lock, saveState } from '../support/savedState.js';
import { unreadable } from '../support/textFile.js';
import { startEndpoint } from './endpoint.js';
import { refuseJsonDocument } from './jsonDocument.js';
import { Report } from './report.js';
import { writeSample } from './sample.js';
import { Store } from './store.js';

export interface Import {
  file: string;
  url: string;
  /** Every record up to this line is stored. */
  resumeAfter: number;
  saveResumePoint: (line: number) => void;
  report: Report;
}

const SAMPLE_LINES = 1_000_000;

export async function openImport(): Promise<Import> {
  const { values, positionals } = readCommandLine({
    usage: 'Usage: npm run example:import -- [file] [--store folder]',
    options: { store: { type: 'string', default: 'imported' } },
    maxPositionals: 1,
  });
  exitOnClosedPipe();
  const refuseFolder =
    (folder: string) =>
    (cause: unknown): never => {
      throw new Error(`Cannot store in ${JSON.stringify(folder)}: ${describeFault(cause)}`, { cause });
    };

  const file = positionals[0] ?? (await makeSample(values.store).catch(refuseFolder(values.store)));
  // A line number means something only in one content, so each content has its own folder.
  const folder = join(values.store, await fingerprint(file));
  await refuseJsonDocument(file);
  return resume(file, folder).catch(refuseFolder(folder));
}

async function makeSample(folder: string): Promise<string> {
  const file = join(folder, 'sample.jsonl');
  if (existsSync(userPath(file))) return file;
  console.log(`Making ${file}, of ${SAMPLE_LINES} lines`);
  mkdirSync(userPath(folder), { recursive: true });
  await writeSample(userPath(file), SAMPLE_LINES);
  return file;
}

async function fingerprint(file: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    const stats = statSync(userPath(file));
    // A pipe could not be read a second time.
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a plain file');
    const input = createReadStream(userPath(file), { highWaterMark: 2 ** 20 });
    const stopProgress = showProgress(
      () => `Checking the file: ${Math.floor((100 * input.bytesRead) / stats.size)}%`,
    );
    await pipeline(input, hash).finally(stopProgress);
  } catch (cause) {
    throw unreadable(file, cause);
  }
  return hash.digest('hex').slice(0, 16);
}

async function resume(file: string, folder: string): Promise<Import> {
  const [records, resumePoint] = [join(folder, 'records.jsonl'), userPath(join(folder, 'resume.json'))];
  mkdirSync(userPath(folder), { recursive: true });
  await lock(userPath(records));
  const store = await Store.open(userPath(records));

  // Starting again is always safe, so a resume point that the store does not bear out is ignored.
  const { line } = Object(loadState(resumePoint)) as { line?: unknown };
  const resumeAfter = typeof line === 'number' && store.has(line) ? line : 0;
  console.log(
    `Importing ${file} into ${records}${resumeAfter > 0 ? `, resuming after line ${resumeAfter}` : ''}`,
  );

  return {
    file,
    url: await startEndpoint(store),
    resumeAfter,
    saveResumePoint: (line) => saveState(resumePoint, { line }),
    report: new Report(file, store),
  };
}
