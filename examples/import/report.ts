import { describeFault, reportLine } from '../support/faults.js';
import type { Line } from '../support/textFile.js';
import type { Store } from './store.js';

function whyNotJson(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return `the line is not JSON (${describeFault(error)})`;
  }
}

/** Tells the user of each bad line, and how the import ended. */
export class Report {
  readonly #file: string;
  readonly #store: Store;
  readonly #storedBefore: number;
  #badLines = 0;

  constructor(file: string, store: Store) {
    this.#file = file;
    this.#store = store;
    this.#storedBefore = store.count;
  }

  /** Whether the line is a record. If not, it is reported. */
  accepts({ number, text, fault = whyNotJson(text) }: Line): boolean {
    if (fault === undefined) return true;
    this.#badLines++;
    reportLine(this.#file, number, fault);
    return false;
  }

  summarise(wasInterrupted: boolean): void {
    const { count } = this.#store;
    const parts = [`Records stored: ${count}, of which new: ${count - this.#storedBefore}.`];
    if (this.#badLines > 0) parts.push(`Bad lines: ${this.#badLines}.`);
    if (wasInterrupted) parts.push('Interrupted: run it again to go on.');
    console.log(parts.join(' '));
    process.exitCode = wasInterrupted ? 130 : Math.sign(this.#badLines);
  }
}
