import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Something from each file in src/warnings. */
export const WARNING_TEXTS = [
  '[rxjs-barrier]',
  'is not an option',
  'reservoirRefreshAmount',
  'letter by letter',
  'has no weighted rate',
  'beforeExit',
  'nothing bounds',
  'to its ACL',
  'one by one',
];

/** Which of them the scripts in a folder have. */
export function warningTextsIn(folder: string) {
  const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.m?js$/.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  expect(scripts.join()).toContain('rxjs-barrier.quota');
  return WARNING_TEXTS.filter((text) => scripts.some((script) => script.includes(text)));
}
