import type { Unsubscribable } from 'rxjs';
import { check } from '../internal/arguments/check.js';
import { Heap, HeapNode } from '../internal/collections/heap.js';
import { Mailbox } from '../internal/collections/mailbox.js';
import { Queue } from '../internal/collections/queue.js';
import { JobTimeoutError } from '../internal/errors.js';
import { aNotifier, type Notifier } from '../internal/inputs/kinds.js';
import { inspector } from '../internal/inspector.js';
import { whenNotified, type Owner } from '../internal/subscription/notifiers.js';
import { dispose } from '../internal/teardown.js';
import { Alarm } from '../internal/time/deadlines.js';
import type { JobLabel, PoolJob } from './poolJob.js';
import { giveUp, type RetryHost } from './retry.js';

/** One job's notifier and deadline. The deadline is its `rank`. */
class Watch<T> extends HeapNode implements Owner {
  /** Set from when the job is in the backlog until it has ended. */
  job: PoolJob<T> | undefined;
  isCancelled = false;
  subscription: Unsubscribable | undefined;

  constructor(readonly label: JobLabel) {
    super();
  }

  own<Input extends Unsubscribable>(input: Input): Input {
    return (this.subscription = input);
  }
}

/**
 * `cancelOn` and `deadline`: takes one job out of the pool, wherever it is. That has two steps. The first only changes
 * the state, so that it can come before any admission. The run loop takes the second, which runs user code.
 */
export class Withdrawals<T> {
  readonly #host: RetryHost<T>;
  readonly #watches = new Map<JobLabel, Watch<T>>();
  // For each notifier, the last value that it was given for.
  readonly #newest = new WeakMap<Notifier, Watch<T>>();
  // Apart from the pool's alarms, because a deadline must count even if its timer is late.
  readonly #deadlines = new Heap<Watch<T>>();
  readonly #alarm = new Alarm(() => this.#host.stage.drain());
  // The watches whose job is leaving, or has ended.
  readonly #pending = new Queue<Watch<T>>();
  // A synchronous job may be what keeps the run loop busy, so a cancelled one is stopped without waiting for that.
  readonly #aborts = new Mailbox<Watch<T>>((watch) => watch.job?.run?.cancel(watch.label.signal!.reason));

  constructor(host: RetryHost<T>) {
    this.#host = host;
  }

  /** Asks `deadline` and `cancelOn` about a value that is arriving with this label. */
  ask(value: T, label: JobLabel): JobLabel {
    const { stage, alarms, jobs } = this.#host;
    const { cancelOn, deadline } = stage.options;
    const watch = new Watch<T>(label);
    this.#watches.set(label, watch);
    watch.rank = deadline ? alarms.timer.timeOf(deadline(value)) : Infinity;
    const notifier = stage.closed ? undefined : cancelOn?.(value);
    if (notifier === undefined) return label;
    check(stage.caller, 'the result of cancelOn', notifier, aNotifier);
    label.signal = notifier as AbortSignal;
    this.#newest.set(notifier, watch);
    const cancel = (): void => {
      watch.isCancelled = true;
      this.#takeOut(watch);
    };
    const onNotice = (): void => {
      const othersMayFollow = !watch.isCancelled && this.#newest.get(notifier) !== watch;
      cancel();
      // A Subject tells its jobs one by one, and each would start in the slot of the one before. So the slots stay
      // taken until the newest has heard. The alarm is for when it never does, as with a cold Observable.
      if (othersMayFollow && jobs.backlog.size > 0) alarms.addAt(this.#alarm, 0);
      else stage.drain();
      this.#aborts.send(watch);
    };
    onNotice.prepare = cancel;
    whenNotified(stage, notifier, onNotice, stage.closed ? stage : watch);
    return label;
  }

  /** The value is in the backlog now. */
  add(job: PoolJob<T>): void {
    const watch = this.#watches.get(job.label)!;
    watch.job = job;
    watch.order = job.index;
    if (watch.isCancelled) this.#takeOut(watch);
    else if (watch.rank < Infinity) this.#deadlines.place(watch, watch.rank);
    this.expire();
  }

  /** Takes out the jobs whose deadline has come. */
  expire(): void {
    for (let watch; (watch = this.#deadlines.peek()) && watch.rank <= this.#host.alarms.timer.now();) {
      this.#deadlines.remove(watch);
      if (watch.job!.state !== 'recovering') this.#takeOut(watch);
    }
  }

  /** The job with this label has ended. */
  release(label: JobLabel): void {
    const watch = this.#watches.get(label);
    if (!watch) return;
    watch.job = undefined;
    this.#deadlines.remove(watch);
    this.#pending.push(watch);
  }

  /** For the run loop: ends one job that is leaving, or lets one notifier go. Returns whether there was either. */
  step(): boolean {
    this.expire();
    this.#host.alarms.addAt(this.#alarm, this.#deadlines.peek()?.rank ?? Infinity);
    if (this.#pending.size === 0) return false;
    const watch = this.#pending.shift();
    if (watch.job) {
      this.#end(watch, watch.job);
    } else {
      this.#watches.delete(watch.label);
      dispose(watch.subscription);
    }
    return true;
  }

  close(): void {
    this.#watches.forEach(({ subscription }) => dispose(subscription));
  }

  #takeOut(watch: Watch<T>): void {
    if (!watch.job) return;
    this.#host.jobs.takeOut(watch.job);
    this.#pending.push(watch);
  }

  #end(watch: Watch<T>, job: PoolJob<T>): void {
    const host = this.#host;
    const { stage, jobs } = host;
    const { index, run } = job;
    // It has completed, and its own teardown is what cancels it.
    if (run?.status === 'succeeded') return;
    const error = watch.isCancelled
      ? watch.label.signal!.reason
      : Object.assign(
          new JobTimeoutError(
            `${stage.caller}: job ${index} ${run ? 'ran' : 'waited'} past its deadline`,
            index,
          ),
          job.lastFailure,
        );
    run?.cancel(error);
    if (stage.closed) return;
    if (!watch.isCancelled) return giveUp(host, job, { error, isOurs: true });
    inspector?.checkCancel(jobs, job);
    jobs.withdraw(job, 'cancelled');
  }
}
