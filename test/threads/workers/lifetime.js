// node lifetime.js <ending> [poll]: prints how a wait ended. Nothing but the wait keeps this process alive.
import { Worker } from 'node:worker_threads';
import { SharedBarrier } from 'rxjs-barrier/threads';

const [ending, poll] = process.argv.slice(2);
if (poll) delete Atomics.waitAsync;
const barrier = SharedBarrier.create(2);
const controller = new AbortController();

const endings = {
  release() {
    const workerData = { script: 'trips', trips: 1, buffer: barrier.buffer };
    new Worker(new URL('party.js', import.meta.url), { workerData }).unref();
  },
  signal: () => controller.abort(),
  unsubscribe: () => subscription.unsubscribe(),
  reset: () => barrier.reset(),
};

const subscription = barrier.arrive({ signal: controller.signal }).subscribe({
  next: () => console.log('released'),
  error: ({ name }) => console.log(name),
});
subscription.add(() => console.log('ended'));
setTimeout(endings[ending], 50).unref();
