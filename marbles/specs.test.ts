import { catchError, Subject, throwError } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { parsePicture, sourceError, type Scenario } from './scenario.js';
import { specs } from './specs/index.js';
import { resultName, wire } from './wire.js';

function verify({ picture, run, values = {}, error }: Scenario) {
  return marbles((m) => {
    const rows = parsePicture(picture);
    const drops = new Map();
    const strayDrops: unknown[] = [];
    const meanings = (text: string) => ({ ...Object.fromEntries([...text].map((c) => [c, c])), ...values });

    for (const { label, marbles: text } of rows.filter(({ kind }) => kind === 'drop')) {
      drops.set(label, new Subject());
      m.expect(drops.get(label)).toBeObservable(text);
    }

    wire(rows, run, {
      input: ({ kind, marbles: text, subscriptions }) => {
        const input = m[kind]<string>(text, undefined, sourceError());
        m.expect(input).toHaveSubscriptions(subscriptions);
        return input;
      },
      result: ({ label, marbles: text, subscriptions }, result) => {
        const named = result.pipe(catchError((cause) => throwError(() => cause.name)));
        const errorName = typeof error === 'object' ? error[resultName(label)] : error;
        m.expect(named, subscriptions[0]).toBeObservable(text, meanings(text), errorName ?? 'SourceError');
      },
      onDrop: (value, reason) =>
        (drops.get(`drop:${reason}`) ?? { next: () => strayDrops.push([value, reason]) }).next(value),
      timed: (work) => work,
    });

    m.flush();
    expect(strayDrops).toEqual([]);
  });
}

describe.each(Object.entries(specs))('%s', (_operator, scenarios) => {
  for (const scenario of scenarios) it(scenario.name, verify(scenario));
});
