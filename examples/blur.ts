// npm run example:blur -- [in.png] [out.png] [--passes 50] [--threads 2]: blurs a PNG, or a test card, on many threads.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { lastValueFrom, tap } from 'rxjs';
import { blurInThreads } from './blur/blurInThreads.js';
import { readPng, writePng } from './blur/png.js';
import { testCard } from './blur/testCard.js';

const MOST_THREADS = 256;
const MOST_PASSES = 1_000_000;

function count(option: string, text: string, most: number): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new Error(`--${option} must be a whole number from 1 to ${most}; got "${text}"`);
}

// npm runs a script in the package's folder, and notes where it was called from.
function locate(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      help: { type: 'boolean' },
      passes: { type: 'string', default: '50' },
      threads: { type: 'string', default: String(Math.min(availableParallelism(), MOST_THREADS)) },
    },
  });
  if (values.help || positionals.length > 2)
    throw new Error('usage: [in.png] [out.png] [--passes 50] [--threads 2]');
  const [input, output = 'blurred.png'] = positionals;
  const passes = count('passes', values.passes, MOST_PASSES);
  const threads = count('threads', values.threads, MOST_THREADS);
  const image = input === undefined ? testCard(1024, 768) : readPng(locate(input));

  const lineEnd = process.stdout.isTTY ? '\r' : '\n';
  const progress$ = blurInThreads(image, passes, threads).pipe(
    tap(({ passesDone }) => process.stdout.write(`pass ${passesDone} of ${passes}${lineEnd}`)),
  );
  const { result } = await lastValueFrom(progress$);
  writePng(locate(output), result!);
  console.log(
    `wrote ${locate(output)}: ${image.width} × ${image.height}, passes: ${passes}, threads: ${threads}`,
  );
}

main().catch((error: Error) => {
  console.error(`blur: ${error.message.split('\n')[0]}`);
  process.exitCode = 1;
});
