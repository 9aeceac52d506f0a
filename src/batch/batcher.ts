import type { SchedulerLike, Subscriber } from 'rxjs';
import { Mailbox } from '../internal/collections/mailbox.js';
import { inspector } from '../internal/inspector.js';
import type { Quota } from '../internal/quota.js';
import { Timer } from '../internal/time/timer.js';
import { Call, CallBatch, Request, type BatchHost, type Load } from './callBatch.js';
import { atEndOfTick } from './endOfTick.js';

/** Puts each call into a batch, and says when that leaves. */
export class Batcher<Key> implements BatchHost<Key> {
  readonly #unsent = new Map<Key, Request<Key>>();
  // Sends and answers take turns, so a caller that calls again from its handler needs no stack.
  readonly #mailbox = new Mailbox<() => void>((work) => work());
  readonly #timer: Timer;
  // The batch that takes new keys. No other is on the clock.
  #open: CallBatch<Key> | undefined;

  constructor(
    readonly load: Load<Key>,
    private readonly maxSize: number,
    private readonly maxWait: number | 'tick',
    readonly quota: Quota | undefined,
    scheduler: SchedulerLike | undefined,
  ) {
    this.#timer = new Timer(scheduler, () => this.#open!.leave());
  }

  call(key: Key, subscriber: Subscriber<unknown>): void {
    if (subscriber.closed) return;
    inspector?.checkKey('batchCalls', key);
    let request = this.#unsent.get(key);
    const isNewBatch = !request && !this.#open;
    if (!request) {
      request = new Request(key, (this.#open ??= new CallBatch(this)));
      this.#unsent.set(key, request);
      request.batch.requests.push(request);
    }
    const { batch } = request;
    const call = new Call(subscriber, request, batch.arrivals++);
    request.calls.push(call);
    subscriber.add(call);
    if (batch.requests.size >= this.maxSize) {
      this.closeBatch(batch);
      batch.leave();
    } else if (isNewBatch) {
      if (this.maxWait === 'tick') atEndOfTick(() => batch.leave());
      else this.#timer.set(this.#timer.timeOf(this.maxWait));
    }
  }

  closeRequest({ key }: Request<Key>): void {
    this.#unsent.delete(key);
  }

  closeRequests(requests: readonly Request<Key>[]): void {
    for (const request of requests) this.closeRequest(request);
  }

  closeBatch(batch: CallBatch<Key>): void {
    if (batch !== this.#open) return;
    this.#open = undefined;
    this.#timer.set(Infinity);
  }

  soon(work: () => void): void {
    this.#mailbox.send(work);
  }
}
