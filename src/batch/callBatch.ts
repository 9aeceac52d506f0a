import type { ObservableInput, Subscriber } from 'rxjs';
import { LinkedList } from '../internal/collections/linkedList.js';
import { currentContext } from '../internal/context.js';
import { JobTask, type Job } from '../internal/inputs/job.js';
import { isPushed } from '../internal/inputs/kinds.js';
import { checkWork } from '../internal/inputs/task.js';
import { resolveSubscriber } from '../internal/nesting.js';
import { Place, type Permit, type Quota } from '../internal/quota.js';
import { rejectSubscriber } from '../internal/teardown.js';
import { answersFor, isError } from './batchAnswer.js';

export type Load<Key> = (keys: readonly Key[], job: Job) => ObservableInput<unknown>;

/** What a batch needs of the object that made it. */
export interface BatchHost<Key> {
  readonly load: Load<Key>;
  readonly quota: Quota | undefined;
  /** No further call may join the request, or the batch. */
  closeRequest(request: Request<Key>): void;
  closeRequests(requests: readonly Request<Key>[]): void;
  closeBatch(batch: CallBatch<Key>): void;
  /** Runs `work` now, or after the work that is running. */
  soon(work: () => void): void;
}

/** One subscriber that waits for the value of a key. */
export class Call<Key> {
  previous: Call<Key> | undefined;
  next: Call<Key> | undefined;
  readonly context = currentContext();

  constructor(
    readonly subscriber: Subscriber<unknown>,
    private readonly request: Request<Key>,
    /** How many calls came to the batch before it. */
    readonly order: number,
  ) {}

  tell(answer: unknown, isFailure: boolean): void {
    const { subscriber } = this;
    if (!subscriber.closed)
      this.context.run(() => (isFailure ? rejectSubscriber : resolveSubscriber)(subscriber, answer));
  }

  unsubscribe(): void {
    const { request } = this;
    if (request.batch.isOver) return;
    request.calls.remove(this);
    if (request.calls.size === 0) request.batch.remove(request);
  }
}

/** The calls for one key of a batch. */
export class Request<Key> {
  previous: Request<Key> | undefined;
  next: Request<Key> | undefined;
  readonly calls = new LinkedList<Call<Key>>();

  constructor(
    readonly key: Key,
    readonly batch: CallBatch<Key>,
  ) {}
}

function firstCallOf<Key>(requests: readonly Request<Key>[]): Call<Key> {
  return requests.map(({ calls }) => calls.first!).reduce((a, b) => (a.order < b.order ? a : b));
}

const aPromiseOrObservable = { allowed: 'a promise or an Observable', accepts: isPushed };

/** One call of `load`, from its first key to its answer. It is also its own place at the limiter. */
export class CallBatch<Key> extends Place {
  readonly caller = 'batchCalls';
  override readonly keepsContext = true;
  readonly requests = new LinkedList<Request<Key>>();
  /** How many calls have come to it. */
  arrivals = 0;
  readonly #host: BatchHost<Key>;
  #state: 'gathering' | 'due' | 'sent' | 'over' = 'gathering';
  #permit: Permit | undefined;
  #task: JobTask<unknown> | undefined;

  constructor(host: BatchHost<Key>) {
    super();
    this.#host = host;
  }

  get isOver(): boolean {
    return this.#state === 'over';
  }

  override demand(): number {
    return 1;
  }

  /** It is full, or its time is up. */
  leave(): void {
    if (this.#state !== 'gathering') return;
    this.#state = 'due';
    this.onTurn();
    this.#host.quota?.drain();
  }

  onTurn(): void {
    const { quota } = this.#host;
    if (quota && !(this.#permit = quota.acquire(this))) return;
    this.#host.soon(() => this.#send());
  }

  onFailure(error: unknown): void {
    this.#end(this.#close(), () => error, true);
  }

  /** The request has lost its last caller. */
  remove(request: Request<Key>): void {
    this.requests.remove(request);
    if (this.#state !== 'sent') this.#host.closeRequest(request);
    if (this.requests.size > 0) return;
    this.#close();
    this.#host.quota?.leave(this);
    this.#end([], () => undefined, false);
  }

  /** Gives its requests, which no call can join any more. */
  #close(): readonly Request<Key>[] {
    const requests = this.requests.toArray();
    this.#host.closeRequests(requests);
    this.#host.closeBatch(this);
    this.#state = 'sent';
    return requests;
  }

  #send(): void {
    if (this.#state === 'over') return;
    const requests = this.#close();
    const keys = Object.freeze(requests.map(({ key }) => key));
    const { load, quota } = this.#host;
    const fail = (error: unknown): void => this.#end(requests, () => error, true);
    const answer = (last: [unknown] | []): void => {
      try {
        const answers = answersFor(keys, last);
        this.#end(requests, (index) => answers[index], false);
      } catch (error) {
        fail(error);
      }
    };
    this.#permit?.start();
    const task = (this.#task = new JobTask(
      (job) => checkWork(this.caller, 'load', load(keys, job), aPromiseOrObservable),
      answer,
      fail,
    ));
    firstCallOf(requests).context.run(() => task.run());
    quota?.drain();
  }

  #end(requests: readonly Request<Key>[], answerTo: (index: number) => unknown, hasFailed: boolean): void {
    // The teardown of the load may have made its last caller leave.
    if (this.#state === 'over') return;
    this.#state = 'over';
    this.#task?.cancel();
    this.#host.soon(() => {
      requests.forEach((request, index) => {
        const answer = answerTo(index);
        const isFailure = hasFailed || isError(answer);
        for (let call = request.calls.first; call; call = call.next) call.tell(answer, isFailure);
      });
      // Only now, so that a pause which a caller asks for comes before the next start.
      this.#permit?.release();
      this.#host.quota?.drain();
    });
  }
}
