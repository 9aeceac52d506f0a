import { mergeMap } from 'rxjs';
import { limitBy, type Limiter } from '../../../src/index.js';
import type { Demo } from '../model/demo.js';
import { limit } from '../model/fields.js';
import { objectCode } from '../model/literal.js';
import { actualWeight, jobs, keyField, priority, work, WORK_CODE } from './jobs.js';
import { limiterFields, limiterOf } from './limiter.js';
import { piped, weight } from './shared.js';

export const limitByDemo: Demo = {
  summary: 'Each job is subscribed to when the Limiter admits it.',
  contrast: 'mergeMap has no rate, priority or pause, and its slots serve one pipeline.',
  args: [jobs],
  options: [
    ...limiterFields,
    limit('maxWaiting', 'Limiter: its capacity.', 0),
    keyField('key', 'Keys take turns.'),
    priority,
    weight,
    actualWeight,
  ],
  example: { source: '-2-4-1-2------|', rate: '2/8', priority: 'longest' },
  ours: (given) => {
    const limiter = limiterOf(given, 'key');
    const perJob = ['priority', 'weight', 'key'].filter((name) => given.has(name));
    const constants = given.constants('actualWeight');
    const optionsCode = objectCode([
      ...perJob.map((name): [string, string] => [name, `${name}(job)`]),
      ...Object.keys(constants).map((name): [string, string] => [name, given.code(name)]),
    ]);
    const call = `limitBy(limiter, ${optionsCode})`.replace(', {}', '');
    const pipeline = piped(
      `mergeMap((job) => work(job).pipe(${call}))`,
      (kit) => {
        const shared = limiter.value(kit) as Limiter;
        const optionsFor = (job: string): object =>
          Object.fromEntries(
            perJob.map((name) => [name, given.value<(job: string) => unknown>(name, kit)(job)]),
          );
        return mergeMap((job) =>
          kit
            .timed(work)(job)
            .pipe(limitBy(shared, { ...optionsFor(job), ...constants })),
        );
      },
      [...given.setup, ...limiter.setup!, ...WORK_CODE],
    );
    return { ...pipeline, call };
  },
  plain: (given) => {
    const { slots = Infinity } = given.constants('slots') as { slots?: number };
    return piped(`mergeMap(work, ${slots})`, (kit) => mergeMap(kit.timed(work), slots));
  },
};
