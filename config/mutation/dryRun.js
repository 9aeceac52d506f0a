import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'build/mutation/tests';
const MOST_MS = 120_000;

/**
 * Runs every test without a mutant. Gives each file with what loading it took, and its tests with what they took:
 * `ms`, `steps` through the source, and the mutants `covered`.
 */
export async function dryRun(thread) {
  const files = [];
  const failures = [];
  for (const name of readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith('.js'))) {
    const file = join(FOLDER, name);
    const measure = async (title, index) => {
      const { end, message, ms, steps, covered, titles } = await thread.run(
        { file, index, isDryRun: true },
        MOST_MS,
      );
      if (end !== 'passed') failures.push(`${name}: "${title}" ${end} without a mutant. ${message ?? ''}`);
      return { file, index, title, ms, steps, covered, titles };
    };
    const { titles = [], ...loading } = await measure('loading');
    const tests = [];
    for (const [index, title] of titles.entries()) tests.push(await measure(title, index));
    files.push({ name: name.replace(/\.js$/, '.ts'), loading, tests });
  }
  // Its files are loaded for counting coverage.
  thread.discard();
  if (failures.length > 0) throw new Error(failures.join('\n'));
  return files;
}
