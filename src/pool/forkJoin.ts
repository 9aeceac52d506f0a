import { EmptyError, type ObservableInput } from 'rxjs';
import { checkWork } from '../internal/inputs/task.js';
import { JobTask, type Job } from '../internal/inputs/job.js';

/** Runs one job per member, all at once, and joins their last results. The first failure cancels the others. */
export class ForkJoin<R> {
  /** Whether it has given its results, or was cancelled. */
  isOver = false;
  readonly #members: JobTask<R>[] = [];

  /** `nameOf` names a member's callback, in the errors that it causes. */
  constructor(
    private readonly caller: string,
    private readonly nameOf: (member: number) => string,
    private readonly done: (results: R[]) => void,
    private readonly failed: (error: unknown) => void,
  ) {}

  run(size: number, work: (member: number, job: Job) => ObservableInput<R>): void {
    const results: R[] = new Array<R>(size);
    let unfinished = size;
    const fail = (error: unknown): void => {
      if (this.cancel(error)) this.failed(error);
    };
    for (let i = 0; i < size && !this.isOver; i++) {
      const done = (last: [R] | []): void => {
        if (last.length === 0) return fail(this.#emptyError(i));
        results[i] = last[0];
        if (--unfinished > 0 || this.isOver) return;
        this.isOver = true;
        this.done(results);
      };
      const member = new JobTask((job) => checkWork(this.caller, this.nameOf(i), work(i, job)), done, fail);
      this.#members.push(member);
      member.run();
    }
    if (size === 0) this.done(results);
  }

  /** Returns whether this was the first cancellation. */
  cancel(reason: unknown): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    for (const member of this.#members) member.cancel(reason);
    return true;
  }

  #emptyError(member: number): Error {
    const message = `${this.caller}: ${this.nameOf(member)} completed with no value; each must give a result`;
    return Object.assign(new EmptyError(), { message });
  }
}
