// Release 1.0, unpacked from the repository's history.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from '../support/packed.js';
import { root, run } from '../support/programs.js';

const COMMIT = '356b884';

async function unpack(folder: string) {
  await run('git', ['archive', '--output', join(folder, 'source.tar'), COMMIT]);
  await run('tar', ['-xf', 'source.tar'], folder);
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
}

/** The release as it was, built. */
export async function buildRelease(folder: string) {
  await unpack(folder);
  await run('npm', ['run', 'pretest'], folder);
}

/** The release's tests and examples, with today's packed package behind each entry. */
export async function buildOnToday(folder: string, scratch: string) {
  await unpack(folder);
  await run('tar', ['-xzf', await pack(scratch)], scratch);
  cpSync(join(scratch, 'package/dist'), join(folder, 'dist'), { recursive: true });

  const manifestIn = (where: string) => JSON.parse(readFileSync(join(where, 'package.json'), 'utf8'));
  const { exports, sideEffects } = manifestIn(join(scratch, 'package'));
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...manifestIn(folder), exports, sideEffects }),
  );
  for (const entry of ['', '/threads', '/marbles', '/redis'])
    writeFileSync(join(folder, `src${entry}/index.ts`), `export * from 'rxjs-barrier${entry}';`);
  await run('npm', ['run', 'compile'], folder);
}
