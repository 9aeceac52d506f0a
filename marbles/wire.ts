import { isObservable, type Observable } from 'rxjs';
import type { Kit, PictureRow, Scenario } from './scenario.js';

export type InputRow = PictureRow & { kind: 'hot' | 'cold' };

/** What a scenario is plugged into: assertions in a test, a recorder for a diagram. */
export interface Harness extends Omit<Kit, 'input'> {
  input(row: InputRow): Observable<string>;
  result(row: PictureRow, result: Observable<unknown>): void;
}

export function resultName(label: string): string {
  return label.slice('result:'.length);
}

/** Builds a scenario's pipeline between the harness's inputs and results. Call it inside a marble run. */
export function wire(rows: PictureRow[], run: Scenario['run'], harness: Harness): void {
  const inputs = new Map(rows.filter(isInput).map((row) => [row.label, harness.input(row)]));
  const built = run({
    input: (label) => inputs.get(label) ?? fail(`the picture has no input row "${label}"`),
    onDrop: harness.onDrop,
    timed: harness.timed,
  });
  for (const row of rows.filter(({ kind }) => kind === 'result')) {
    const result = isObservable(built) ? built : built[resultName(row.label)];
    harness.result(row, result ?? fail(`run gave no Observable for the row "${row.label}"`));
  }
}

function isInput(row: PictureRow): row is InputRow {
  return row.kind === 'hot' || row.kind === 'cold';
}

function fail(message: string): never {
  throw new Error(message);
}
