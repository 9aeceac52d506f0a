import { map, throwError, timer, type Observable } from 'rxjs';
import { choice, stream, term, type Field, type Term } from '../model/fields.js';

export type Work = (value: string) => Observable<string>;

export const jobs: Field = stream('source', 'A digit is a job of that many ms, and x is one that fails.', {
  alphabet: { symbol: /[\dx#]/, meaning: 'a digit or x' },
});

export const work: Work = (job) =>
  String(job) === 'x' ? throwError(() => new Error('failed')) : timer(Number(job)).pipe(map(() => job));
export const WORK_CODE = [
  'const work = (job: string) =>',
  "  job === 'x' ? throwError(() => new Error('failed')) : timer(Number(job)).pipe(map(() => job));",
];

export const priority: Field = choice('priority', 'Which job starts first.', {
  longest: term((job: string) => Number(job) || 0, 'priority', [
    'const priority = (job: string) => Number(job) || 0;',
  ]),
  shortest: term((job: string) => -Number(job) || 0, 'priority', [
    'const priority = (job: string) => -Number(job) || 0;',
  ]),
});

/** Sorts the jobs into keys. */
export function keyField(name: string, hint: string): Field {
  const keyOf = (code: string, key: (job: string) => unknown): Term =>
    term(key, name, [`const ${name} = (job: string) => ${code};`]);
  return choice(name, hint, {
    parity: keyOf('Number(job) % 2', (job) => Number(job) % 2),
    value: keyOf('job', String),
  });
}

export const actualWeight: Field = choice('actualWeight', 'Known from the result: its digit.', {
  digit: term(Number, 'Number'),
});
