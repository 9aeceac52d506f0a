// What the run loop does for the two events that nearly every job has, without the questions that a plain pool never
// has to ask. Both begin with the pool at rest, where a free slot means that no value waits.
import { Attempt, type AttemptHost } from './attempt.js';
import type { PoolJob } from './poolJob.js';

/** A value has come, and there is a slot for it. */
export function startAtOnce<T>(pool: AttemptHost<T>, value: T): void {
  const { jobs } = pool;
  jobs.backlog.add(value);
  const job = jobs.admitNext();
  // So that it streams live if it is the oldest.
  jobs.order.hasTurn();
  new Attempt(pool, job).start();
}

/** The job whose turn it is has ended with its one result, and the next value takes its slot. */
export function passResult<T>(pool: AttemptHost<T>, job: PoolJob<T>, result: unknown): void {
  const { stage, jobs } = pool;
  jobs.succeed(job);
  stage.emit(result, 0);
  if (stage.isBehind || jobs.backlog.size === 0 || jobs.order.hasTurn()) return stage.drain();
  new Attempt(pool, jobs.admitNext()).start();
  if (jobs.order.hasTurn()) stage.drain();
}
