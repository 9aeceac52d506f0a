import { createHash } from 'node:crypto';
import { createReadStream, existsSync, opendirSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import { catchError, EMPTY, filter, from, map, mergeAll, type Observable } from 'rxjs';
import { fail, readCommandLine } from '../support/commandLine.js';
import { describeFault } from '../support/faults.js';
import { printable, type Gzipped, type Hashed, type Report } from './report.js';

/** Paths are bytes, because a file's name need not be valid UTF-8. */
export interface Entry {
  path: Buffer;
  isFolder: boolean;
}

/** The folder that was asked for, or this project's src. Exits if it cannot be read. */
export function chooseFolder(args: string[]): Entry {
  // npm runs scripts in the project's root, and passes on where it was called from.
  process.chdir(process.env.INIT_CWD ?? '.');
  // A folder whose name starts with a dash is not an option.
  const [asked]: (string | undefined)[] = readCommandLine(
    { usage: 'Usage: npm start -- [one folder]', maxPositionals: 1 },
    args.some(existsSync) ? ['--', ...args] : args,
  ).positionals;
  const path = Buffer.from(
    asked ?? (relative('.', fileURLToPath(new URL('../../../src', import.meta.url))) || '.'),
  );
  try {
    opendirSync(path).closeSync();
  } catch (error) {
    fail(`Cannot read the folder "${printable(path)}": ${describeFault(error)}`);
  }
  return { path, isFolder: true };
}

/** The files and folders in a folder, by name. Links are not followed, so a loop of them is harmless. */
export function list(folder: Buffer, report: Report): Observable<Entry> {
  const prefix = folder.toString().endsWith(sep) ? folder : Buffer.concat([folder, Buffer.from(sep)]);
  return from(readdir(folder, { withFileTypes: true, encoding: 'buffer' })).pipe(
    mergeAll(),
    filter((entry) => {
      const isPlain = entry.isFile() || entry.isDirectory();
      if (!isPlain) report.skipped++;
      return isPlain;
    }),
    map((entry) => ({ path: Buffer.concat([prefix, entry.name]), isFolder: entry.isDirectory() })),
    catchError((error) => {
      report.fault(folder, error);
      return EMPTY;
    }),
  );
}

// A file that cannot be read gives its error as a result, so that the other files go on.

export async function hash(path: Buffer, signal: AbortSignal): Promise<Hashed> {
  const sha256 = createHash('sha256');
  let bytes = 0;
  try {
    for await (const chunk of createReadStream(path, { signal }) as AsyncIterable<Buffer>) {
      sha256.update(chunk);
      bytes += chunk.length;
    }
    return { path, bytes, sha256: sha256.digest('hex') };
  } catch (error) {
    return { path, bytes, error };
  }
}

export async function gzip(path: Buffer, signal: AbortSignal): Promise<Gzipped> {
  let bytes = 0;
  const count = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of chunks) bytes += chunk.length;
  };
  try {
    await pipeline(createReadStream(path), createGzip(), count, { signal });
    return { bytes };
  } catch (error) {
    return { bytes, error };
  }
}
