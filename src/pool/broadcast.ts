import { Observable, type ObservableInput, type OperatorFunction } from 'rxjs';
import { aFunction, describe } from '../internal/check.js';
import { checkRoster, type ValueOf } from '../internal/rows.js';
import { stageOperator } from '../internal/sourceStage.js';
import { checkValvedOptions } from '../internal/valves.js';
import { PlainBacklog } from './backlog.js';
import { Crew } from './crew.js';
import { checkWork, LazySignal, type Job } from './job.js';
import { Pool } from './pool.js';
import { poolRules, type PoolOptions } from './poolOptions.js';

export type BroadcastOptions<T> = PoolOptions<T>;

type Worker<T> = (value: T, index: number, job: Job) => ObservableInput<unknown>;

type Workers<T> = readonly Worker<T>[] | [] | Readonly<Record<string, Worker<T>>>;

type Results<All> = {
  -readonly [Key in keyof All]: All[Key] extends (...args: never[]) => infer Work ? ValueOf<Work> : never;
};

/**
 * Gives each value to every worker, and starts the next value when all are done. Emits the tuple or record of
 * their last results. Use `fanOut` where one worker per value is enough.
 *
 * @example
 * orders$.pipe(broadcast({ stock: (order) => reserve(order), mail: (order) => confirm(order) }));
 */
export function broadcast<T, All extends Workers<T>>(
  workers: All & Workers<T>,
  options: BroadcastOptions<T> = {},
): OperatorFunction<T, Results<All>> {
  const { keys, members, toRow } = checkRoster<Worker<T>>('broadcast', 'workers', workers, aFunction);
  const names = keys.map((key) => `workers[${describe(key)}]`);
  const project = (value: T, index: number, round: LazySignal): Observable<Results<All>> =>
    new Observable((subscriber) => {
      const crew = new Crew(
        (results) => subscriber.next(toRow(results) as Results<All>),
        (error) => subscriber.error(error),
      );
      subscriber.add(() => crew.cancel(LazySignal.reasonOf(round)));
      crew.run(members.length, (i, job) => checkWork('broadcast', names[i], members[i](value, index, job)));
    });
  const checked = checkValvedOptions('broadcast', options, poolRules);
  const settings = { ...checked, project, concurrency: 1, singleResults: true };
  return stageOperator((subscriber) => new Pool(subscriber, 'broadcast', settings, new PlainBacklog()));
}
