import { randomUUID } from 'node:crypto';
import { Queue, QueueEvents, type ConnectionOptions } from 'bullmq';
import { filter, firstValueFrom, Observable, of, Subject, timeout } from 'rxjs';
import { WaitGroup } from 'rxjs-barrier';

const CLOSE_MS = 5000;

/** The coordinator's end of a BullMQ queue: each job is an Observable of its result. */
export class JobQueue<Data, Result> {
  readonly queue: Queue;
  readonly events: QueueEvents;
  /** The jobs that may be on the queue: from their `add` until they have finished or been withdrawn. */
  private readonly queued = new WaitGroup();
  private readonly closing = new Subject<never>();
  private failedWithdrawals = 0;

  /** A job fails if no worker has finished it within `patience` ms. */
  constructor(
    name: string,
    connection: ConnectionOptions,
    private readonly patience = 60_000,
  ) {
    this.queue = new Queue(name, {
      connection,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // From the start of the log, or a job could finish unheard before the first read. Reads are short,
    // because one that loses Redis keeps the process alive until its time is up.
    this.events = new QueueEvents(name, { connection, lastEventId: '0', blockingTimeout: 1000 });
  }

  /** Subscribing adds the job, and unsubscribing withdraws it. */
  readonly run = (data: Data): Observable<Result> =>
    new Observable<Result>((subscriber) => {
      subscriber.add(this.closing.subscribe(subscriber));
      if (subscriber.closed) return;
      // With an id of our own, we can listen before the job exists.
      const jobId = randomUUID();
      const done = this.queued.add();
      let finished = false;
      this.events.on(`completed:${jobId}` as 'completed', ({ returnvalue }) => {
        finished = true;
        subscriber.next(returnvalue as Result);
        subscriber.complete();
      });
      this.events.on(`failed:${jobId}` as 'failed', ({ failedReason }) => {
        finished = true;
        subscriber.error(new Error(failedReason));
      });
      const added = this.queue.add('job', data, { jobId }).catch((error: unknown) => subscriber.error(error));
      return () => {
        this.events.removeAllListeners(`completed:${jobId}`).removeAllListeners(`failed:${jobId}`);
        if (finished) return done();
        // BullMQ leaves a job that a worker has started. That one runs on, and its result is ignored.
        const removed = added.then(() => this.queue.remove(jobId)).catch(() => 0);
        void removed.then((count) => (this.failedWithdrawals += 1 - count)).finally(done);
      };
    }).pipe(timeout(this.patience));

  /** Fails and withdraws the unfinished jobs, and disconnects. Gives how many could not be withdrawn in time. */
  async close(waitMs = CLOSE_MS): Promise<number> {
    this.closing.error(new Error(`The queue "${this.queue.name}" is closed`));
    const pending = await firstValueFrom(
      this.queued.pending$.pipe(
        filter((count) => count === 0),
        timeout({ first: waitMs, with: () => of(this.queued.pending) }),
      ),
    );
    const left = pending + this.failedWithdrawals;
    await Promise.all([this.queue, this.events].map(disconnect));
    return left;
  }
}

/** BullMQ's own `close()` waits for Redis, however long that is away. */
function disconnect(client: Queue | QueueEvents): Promise<void> {
  const forced = client.getBackend().close(true);
  // Still needed, as it ends the loop that reads events.
  client.close().catch(() => {});
  return forced;
}
