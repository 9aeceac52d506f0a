import type { Observable } from 'rxjs';
import type { DropReason } from '../src/index.js';

/** What a scenario builds its pipeline from. */
export interface Kit {
  /** The input that the picture's row of this name shows. */
  input(row: string): Observable<string>;
  /** Feeds the picture's `drop:<reason>` rows. */
  onDrop(value: unknown, reason: DropReason): void;
  /** The same callback, whose work a diagram shows on the values that it was given. */
  timed<In, Out>(work: (given: In) => Observable<Out>): (given: In) => Observable<Out>;
}

/** What a diagram needs beside the run itself. */
export interface Drawing {
  /** The code that heads the diagram. */
  call?: string;
  /** Each result is a generation, and gets a line across all streams. */
  generations?: boolean;
  /** For results that do not contain what they waited for: the row that answers each row, value for value. */
  answeredBy?: Record<string, string>;
}

/**
 * One marble test, as data, so that the tests and the docs' diagrams come from the same source.
 *
 * Each line of the picture is a label and marbles in RxJS's run-mode syntax, one frame per ms:
 * - `result` or `result:<name>`: what the pipeline emits. `^` on the next line says when it is subscribed to.
 * - `drop:<reason>`: what `onDrop` gets for that reason. No other drop may happen.
 * - any other name: a hot input; with a leading `~`, a cold one, written from its own frame 0.
 * - `^` after an input: one subscription to it. It has no others.
 */
export interface Scenario extends Drawing {
  /** A sentence that serves as the test's name and the diagram's caption. */
  name: string;
  /** Marks it for the docs, and names its file there. */
  diagram?: string;
  picture: string;
  /** Gives the `result` row, or a record with one Observable per `result:<name>` row. */
  run(kit: Kit): Observable<unknown> | Record<string, Observable<unknown>>;
  /** What the letters of the results stand for, where not for themselves. */
  values?: Record<string, unknown>;
  /** The name of the error that `#` stands for, in all results or in each. Default: `SourceError`, as in an input. */
  error?: string | Record<string, string>;
}

export interface PictureRow {
  label: string;
  kind: 'hot' | 'cold' | 'result' | 'drop';
  marbles: string;
  subscriptions: string[];
}

export function parsePicture(picture: string): PictureRow[] {
  const rows: PictureRow[] = [];
  for (const line of picture.trim().split('\n')) {
    const [, label, marbles] = /^\s*(\S+)\s+(.*)$/.exec(line)!;
    if (label === '^') rows.at(-1)!.subscriptions.push(marbles);
    else rows.push({ label: label.replace(/^~/, ''), kind: kindOf(label), marbles, subscriptions: [] });
  }
  return rows;
}

function kindOf(label: string): PictureRow['kind'] {
  if (/^result(:|$)/.test(label)) return 'result';
  if (label.startsWith('drop:')) return 'drop';
  return label.startsWith('~') ? 'cold' : 'hot';
}

export function sourceError(): Error {
  return Object.assign(new Error('the source failed'), { name: 'SourceError' });
}
