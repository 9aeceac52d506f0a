// node testWorker.js <queue> <port>: a worker process that tells its parent of each step that it starts.
import { spreadRank } from './pageRank.js';
import { serveSteps } from './stepQueue.js';

const [name, port] = process.argv.slice(2);

const worker = serveSteps(
  name,
  { host: '127.0.0.1', port: Number(port) },
  async ({ data, attemptsStarted }) => {
    const isDoomed = data.generation === 3 && data.party === 0 && attemptsStarted === 1;
    process.send!({ step: `${data.generation}.${data.party}`, isDoomed });
    // Holds the job until the parent kills this process, so that the kill always lands in mid-step.
    if (isDoomed) await new Promise(() => {});
    return spreadRank(data);
  },
);

process.on('disconnect', () => process.exit());
await worker.waitUntilReady();
process.send!('ready');
