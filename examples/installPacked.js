// For the examples that have a package.json of their own, and get the library as a user does.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const library = fileURLToPath(new URL('..', import.meta.url));
const QUIETLY = ['--include=dev', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

/** Runs npm, and ends this process if that fails. */
export function npm(args, cwd) {
  // On Windows npm is a batch file, which only a shell can start.
  const { status, error } = spawnSync('npm', args, {
    cwd,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs what the example's lockfile lists, and the library as it is now. */
export function installPacked(example) {
  const { name, version } = JSON.parse(readFileSync(join(library, 'package.json'), 'utf8'));
  const tarball = `${name}-${version}.tgz`;
  if (!existsSync(join(library, 'node_modules'))) npm(['ci', ...QUIETLY], library);
  npm(['pack', '--loglevel=error', '--pack-destination', relative(library, example)], library);
  // Not saved: the lockfile would pin a hash that every change to the library outdates.
  npm(['install', '--no-save', `./${tarball}`, ...QUIETLY], example);
  rmSync(join(example, tarball));
}
