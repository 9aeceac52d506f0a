// npm start -- [folder]: prints the SHA-256, size and gzipped size of every file under a folder.
// It skips links and special files, and writes a control character in a name as \xNN. It exits with 1 if something
// could not be read, and with 130 once it has drained after Ctrl-C.
import { fromEvent, ignoreElements, of, takeUntil, tap } from 'rxjs';
import { barrierZip, delayStage, fanOut, generationBuffer, Probe, pull, toAsyncIterable } from 'rxjs-barrier';
import { chooseFolder, gzip, hash, list } from './checksums/files.js';
import { Report } from './checksums/report.js';
import { exitOnClosedPipe } from './support/faults.js';
import { showProgress } from './support/progress.js';

const folder = chooseFolder(process.argv.slice(2));
const report = new Report();
const interrupt = new AbortController();
process.on('SIGINT', () => interrupt.abort());
exitOnClosedPipe();

const found = new Probe('found');
const done = new Probe('done');
const stopProgress = showProgress(() => `${done.read().taken} of ${found.read().taken} files`);

const paths$ = of(folder).pipe(
  fanOut(
    ({ path, isFolder }, _index, job) =>
      isFolder ? list(path, report).pipe(tap(job.spawn), ignoreElements()) : of(path),
    { concurrency: 4, ordered: true },
  ),
);

// The walk runs ahead, so that the progress line has a total. Its paths wait here until the pool has room.
pull(toAsyncIterable(paths$, { probe: found }))
  .pipe(
    takeUntil(fromEvent(interrupt.signal, 'abort')),
    fanOut(
      (path, _index, { signal }) => barrierZip({ hashed: hash(path, signal), gzipped: gzip(path, signal) }),
      // The queue is short, so a Ctrl-C has little to drain.
      { concurrency: 4, ordered: true, capacity: 4 },
    ),
    generationBuffer(32, { timeout: 100, probe: done }),
    delayStage(20, { capacity: 64, bypass: interrupt.signal }),
  )
  .subscribe({
    next: ({ values }) => report.print(values),
    complete: () => {
      stopProgress();
      report.summarise(interrupt.signal.aborted);
    },
  });
