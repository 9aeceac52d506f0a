// What the matrix needs of an input. Like places.ts, endings.ts and webKinds.ts, this also runs in a browser.

export type Input = Iterable<unknown> | AsyncIterable<unknown> | ReadableStream<unknown>;

/** An input that gives what it is told to, when it is told to. */
export interface Feed {
  input: Input;
  send(letter: string): unknown;
  end(): unknown;
  fail(): unknown;
  /** The error that the input itself has, after `fail`. */
  ownError(): unknown;
  /** Whether its lock, and the file or socket behind it, are free. */
  isLetGo(): boolean | Promise<boolean>;
}

export interface Kind {
  name: string;
  /** Its values are strings, not bytes. */
  givesText?: boolean;
  /** Only a read finds out that it has failed. */
  failsAtRead?: boolean;
  /** What it gives before anybody opens it is gone. */
  flows?: boolean;
  open(): Feed | Promise<Feed>;
}

export const boom = new Error('boom');

export const pause = (ms = 5) => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether `holds` comes true. Only a failing test waits out the limit. */
export async function eventually(holds: () => unknown): Promise<boolean> {
  for (const limit = Date.now() + 10_000; Date.now() < limit; await pause(1)) if (await holds()) return true;
  return false;
}

export function textOf(chunk: unknown): string {
  return typeof chunk === 'string' ? chunk : new TextDecoder().decode(chunk as Uint8Array);
}
