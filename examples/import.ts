// npm run example:import -- [file]: posts a JSON Lines file to a bulk endpoint, and resumes where it was stopped.
import { filter, tap } from 'rxjs';
import { fanOut, generationBuffer, Probe, pull } from 'rxjs-barrier';
import { MAX_BYTES, MAX_RECORDS, post, weigh } from './import/bulk.js';
import { openImport } from './import/open.js';
import { fail } from './support/commandLine.js';
import { showProgress } from './support/progress.js';
import { readLines } from './support/textFile.js';

const { file, url, resumeAfter, saveResumePoint, report } = await openImport().catch(fail);
const interrupt = new AbortController();
process.on('SIGINT', () => interrupt.abort());

const lines = new Probe('lines');
const batches = new Probe('batches');
const stopProgress = showProgress(() => {
  const { delivered, running } = batches.read();
  return `${lines.read().taken} lines read, ${delivered} batches stored, ${running} under way`;
});

pull(readLines(file), { probe: lines })
  .pipe(
    filter((line) => report.accepts(line) && line.number > resumeAfter),
    generationBuffer(MAX_RECORDS, { weight: weigh, maxWeight: MAX_BYTES }),
    fanOut(({ values }, _index, job) => post(url, values, job.signal), {
      concurrency: 4,
      // While a batch waits for its turn, the file is not read.
      capacity: 1,
      // Results leave in order and with no gap, so each one says that all before it is stored too.
      ordered: true,
      jobErrors: 'settle',
      stop: interrupt.signal,
      onStop: 'drop',
      timeout: 60_000,
      retry: { count: 2, delay: 250 },
      probe: batches,
    }),
    tap(saveResumePoint),
    tap({ error: stopProgress, complete: stopProgress }),
  )
  .subscribe({ error: fail, complete: () => report.summarise(interrupt.signal.aborted) });
