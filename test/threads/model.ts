// SharedBarrier as one list of waiters, with no shared memory and no care for speed.
import { brokenBy, timedOut, wasReset } from './support.js';

export const TIMEOUT = 3;

export interface Plan {
  thread: number;
  way: 'arrive' | 'wait' | 'waitSync';
  action: 'none' | 'returns' | 'throws' | 'waits';
  hasTimeout: boolean;
  signal: 'none' | 'live' | 'aborted';
}

export interface Waiter extends Plan {
  id: number;
  deadline: number;
  hasEnded?: boolean;
  outcome?: unknown;
}

interface Break {
  why: string;
  thread: number;
  cause: unknown;
}

export class Model {
  generation = 0;
  broken: Break | undefined;
  line: Waiter[] = [];
  /** The last arriver, while its action runs. */
  actor: Waiter | undefined;
  readonly waiters: Waiter[] = [];
  readonly actions: string[] = [];
  #breakAfterAction: Break | undefined;
  #now = 0;

  constructor(readonly parties: number) {}

  arrive(plan: Plan): void {
    const deadline = plan.hasTimeout ? this.#now + TIMEOUT : Infinity;
    const waiter: Waiter = { ...plan, id: this.waiters.length, deadline };
    this.waiters.push(waiter);
    if (plan.way === 'waitSync' && this.#owesRelease(plan.thread)) {
      return end(waiter, expect.objectContaining({ message: expect.stringContaining('would never end') }));
    }
    if (plan.signal === 'aborted') return end(waiter, `signal ${waiter.id}`);
    if (this.broken) return end(waiter, errorFor(waiter, this.broken));
    this.line.push(waiter);
    this.#advance();
    if (plan.way === 'waitSync') this.#timeOut(waiter, 0);
  }

  tick(): void {
    this.#now++;
    for (const waiter of this.line) if (waiter.deadline === this.#now) this.#timeOut(waiter, TIMEOUT);
  }

  unsubscribe(waiter: Waiter): void {
    this.#giveUp(waiter, 'a waiter unsubscribed', expect.objectContaining({ name: 'AbortError' }), undefined);
  }

  abortSignal(waiter: Waiter): void {
    this.#giveUp(waiter, 'a waiter was aborted', `signal ${waiter.id}`, `signal ${waiter.id}`);
  }

  endAction(): void {
    if (!this.actor) return;
    this.#release();
    this.#advance();
  }

  failAction(actor = this.actor): void {
    if (!actor) return;
    end(actor, `action ${actor.id}`);
    this.#break({ why: 'its action failed', thread: actor.thread, cause: `action ${actor.id}` });
  }

  abort(thread: number, cause: unknown): void {
    if (!this.broken) this.#break({ why: 'abort() was called', thread, cause });
  }

  reset(): void {
    this.#failAll(() => wasReset);
    this.broken = undefined;
    this.generation++;
  }

  #advance(): void {
    while (!this.actor && this.line.length >= this.parties) {
      const last = this.line[this.parties - 1];
      if (last.action !== 'none') this.actions.push(`${last.id} for ${this.generation}`);
      if (last.action === 'waits') this.actor = last;
      else if (last.action === 'throws') this.failAction(last);
      else this.#release();
    }
  }

  #release(): void {
    const generation = this.generation++;
    this.actor = undefined;
    this.line.splice(0, this.parties).forEach((waiter, index) => end(waiter, { generation, index }));
    if (this.#breakAfterAction) this.#break(this.#breakAfterAction);
  }

  #owesRelease(thread: number): boolean {
    return this.line.some(
      (waiter, place) =>
        waiter.thread === thread && waiter.way !== 'waitSync' && (place + 1) % this.parties === 0,
    );
  }

  #isInFullGeneration(waiter: Waiter): boolean {
    return this.actor !== undefined && this.line.indexOf(waiter) < this.parties;
  }

  #timeOut(waiter: Waiter, ms: number): void {
    if (this.#isInFullGeneration(waiter)) return;
    const error = timedOut(this.generation + Math.floor(this.line.indexOf(waiter) / this.parties), ms);
    this.#giveUp(waiter, 'a waiter timed out', error, error);
  }

  #giveUp(waiter: Waiter, why: string, cause: unknown, outcome: unknown): void {
    if (waiter.hasEnded) return;
    end(waiter, outcome);
    const fault = { why, thread: waiter.thread, cause };
    if (!this.actor) this.#break(fault);
    else if (!this.#isInFullGeneration(waiter)) this.#breakAfterAction ??= fault;
  }

  #break(fault: Break): void {
    this.broken = fault;
    this.#failAll((waiter) => errorFor(waiter, fault));
  }

  #failAll(errorOf: (waiter: Waiter) => unknown): void {
    for (const waiter of this.line.splice(0)) end(waiter, errorOf(waiter));
    this.actor = this.#breakAfterAction = undefined;
  }
}

function end(waiter: Waiter, outcome: unknown): void {
  if (!waiter.hasEnded) Object.assign(waiter, { hasEnded: true, outcome });
}

function errorFor(waiter: Waiter, { why, thread, cause }: Break): unknown {
  return brokenBy(why, waiter.thread === thread ? cause : undefined);
}
