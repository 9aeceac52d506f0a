// One thread of the tests in ../workers.test.ts. It runs the built package, and posts what its script returns.
import { parentPort, workerData } from 'node:worker_threads';
import { firstValueFrom } from 'rxjs';
import { SharedBarrier } from 'rxjs-barrier/threads';

const { script, buffer, way = 'waitSync', trips, cells, referee, seat } = workerData;
if (workerData.withoutWaitAsync) delete Atomics.waitAsync;
const barrier = SharedBarrier.from(buffer);

async function meet(options) {
  try {
    return await (way === 'arrive' ? firstValueFrom(barrier.arrive(options)) : barrier[way](options));
  } catch ({ name, message }) {
    return { name, message };
  }
}

function dawdle(ms) {
  for (const end = performance.now() + ms; performance.now() < end;);
}

async function repeat(trip) {
  const results = [];
  for (let count = 0; count < trips; count++) results.push(await trip(count));
  return results;
}

/** Each race runs between two meetings at a second barrier, and starts on a mended one. */
function race(move) {
  const start = SharedBarrier.from(referee);
  return repeat(async (round) => {
    start.waitSync({ action: () => barrier.reset() });
    // The delays sweep across each other, so that each side wins some rounds. A timer takes at least 1 ms.
    dawdle(((round * (seat + 1)) % 23) * (way === 'waitSync' ? 0.01 : 0.1));
    return move();
  });
}

const scripts = {
  // Plain reads and writes, which only the barrier puts in order: cells[0] is the sum of the others.
  sum: () =>
    repeat(async () => {
      cells[seat + 1]++;
      const action = () => (cells[0] = cells.slice(1).reduce((sum, cell) => sum + cell));
      return { ...(await meet({ action })), sum: cells[0] };
    }),
  trips: () => repeat(() => meet()),
  raceArrival: () => race(() => meet()),
  raceTimeout: () => race(() => meet({ timeout: 0.05 })),
  raceAbort: () => race(() => barrier.abort()),
  // The abort ends the waits of those who come after the reset.
  raceReset: () => race(() => (barrier.reset(), dawdle(0.1), barrier.abort())),
  failingAction: () =>
    meet({
      action: () => {
        throw new RangeError('the action failed');
      },
    }),
  endlessAction: () => meet({ action: () => (parentPort.postMessage('acting'), dawdle(Infinity)) }),
  crash: () => Promise.reject(new Error('the worker crashed')),
  exit: () => process.exit(3),
  nothing: () => 'done',
};

parentPort.postMessage(await scripts[script]());
