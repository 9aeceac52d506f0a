import type { Kit, PictureRow } from '../../../marbles/scenario.js';
import type { Term } from './fields.js';
import { objectCode } from './literal.js';

const ON_DROP: Term = { code: 'onDrop', value: (kit) => kit.onDrop };

/** What was entered, checked: every argument, and the options that are set. */
export class Given {
  constructor(
    private readonly args: Map<string, Term>,
    private readonly settings: Map<string, Term>,
  ) {}

  has(option: string): boolean {
    return this.settings.has(option);
  }

  code(name: string): string {
    return this.#term(name).code;
  }

  value<T>(name: string, kit: Kit): T {
    return this.#term(name).value(kit) as T;
  }

  /** The options object, always with `onDrop`. */
  options<T>(kit: Kit): T {
    return Object.fromEntries(this.#options().map(([name, { value }]) => [name, value(kit)])) as T;
  }

  get optionsCode(): string {
    return objectCode(this.#options().map(([name, { code }]) => [name, code]));
  }

  get argumentRows(): PictureRow[] {
    return rowsOf(this.args);
  }

  get optionRows(): PictureRow[] {
    return rowsOf(this.settings);
  }

  #term(name: string): Term {
    return this.args.get(name) ?? this.settings.get(name)!;
  }

  #options(): [string, Term][] {
    return [...this.settings, ['onDrop', ON_DROP]];
  }
}

function rowsOf(terms: Map<string, Term>): PictureRow[] {
  return [...terms.values()].flatMap(({ row }) => row ?? []);
}
