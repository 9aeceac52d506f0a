import { catchError, isObservable, Subject, throwError } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { parsePicture, sourceError, type Scenario } from './scenario.js';
import { specs } from './specs/index.js';

function verify({ picture, run, values = {}, error }: Scenario) {
  return marbles((m) => {
    const rows = parsePicture(picture);
    const inputs = new Map();
    const drops = new Map(
      rows.filter(({ kind }) => kind === 'drop').map(({ label }) => [label, new Subject()]),
    );
    const strayDrops: unknown[] = [];
    const meanings = (text: string) => ({ ...Object.fromEntries([...text].map((c) => [c, c])), ...values });

    for (const { label, kind, marbles: text, subscriptions } of rows) {
      if (kind === 'drop') m.expect(drops.get(label)!).toBeObservable(text);
      if (kind !== 'hot' && kind !== 'cold') continue;
      inputs.set(label, m[kind]<string>(text, undefined, sourceError()));
      m.expect(inputs.get(label)).toHaveSubscriptions(subscriptions);
    }

    const built = run({
      input: (label) => inputs.get(label),
      onDrop: (value, reason) =>
        (drops.get(`drop:${reason}`) ?? { next: () => strayDrops.push([value, reason]) }).next(value),
    });
    for (const { label, marbles: text, subscriptions } of rows.filter(({ kind }) => kind === 'result')) {
      const result = isObservable(built) ? built : built[label.slice('result:'.length)];
      const named = result.pipe(catchError((cause) => throwError(() => cause.name)));
      const errorName = typeof error === 'object' ? error[label.slice('result:'.length)] : error;
      m.expect(named, subscriptions[0]).toBeObservable(text, meanings(text), errorName ?? 'SourceError');
    }

    m.flush();
    expect(strayDrops).toEqual([]);
  });
}

describe.each(Object.entries(specs))('%s', (_operator, scenarios) => {
  for (const scenario of scenarios) it(scenario.name, verify(scenario));
});
