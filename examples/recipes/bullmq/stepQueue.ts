import { Queue, QueueEvents, Worker, type ConnectionOptions, type Processor } from 'bullmq';
import { from, timeout, type Observable } from 'rxjs';
import type { Step } from './pageRank.js';

// Finished jobs stay for a while, because `waitUntilFinished` fails on one that is gone before it looks.
const KEEP = { age: 600 };
const LOCK_MS = 2000;

/** The coordinator's end of the queue. */
export class StepQueue {
  readonly queue: Queue<Step, number[]>;
  private readonly events: QueueEvents;

  /** A step fails if no worker has finished it within `patience` ms. */
  constructor(
    name: string,
    connection: ConnectionOptions,
    private readonly patience = 60_000,
  ) {
    this.queue = new Queue(name, {
      connection,
      defaultJobOptions: { removeOnComplete: KEEP, removeOnFail: KEEP },
    });
    // From the start of the log, or a job could finish unheard before the first read.
    this.events = new QueueEvents(name, { connection, lastEventId: '0' });
  }

  readonly run = (step: Step, signal: AbortSignal): Observable<number[]> =>
    from(this.submit(step, signal)).pipe(timeout(this.patience));

  private async submit(step: Step, signal: AbortSignal): Promise<number[]> {
    const job = await this.queue.add('step', step);
    // BullMQ refuses to remove a job that a worker has started. That one runs on, and its result is ignored.
    const withdraw = () => job.remove().catch(() => {});
    if (signal.aborted) await withdraw();
    else signal.addEventListener('abort', withdraw);
    return job.waitUntilFinished(this.events);
  }

  async close(): Promise<void> {
    await Promise.all([this.queue.close(), this.events.close()]);
  }
}

/** A worker's end. Run one in each process, on any machine that reaches Redis. */
export function serveSteps(
  name: string,
  connection: ConnectionOptions,
  work: Processor<Step, number[]>,
): Worker {
  return new Worker(name, work, {
    connection,
    // A job whose worker has not renewed its lock for this long goes to another worker.
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS,
    maxStalledCount: 5,
  });
}
