// For the examples that have a package.json of their own, and get the library as a user does.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const library = fileURLToPath(new URL('..', import.meta.url));
const QUIETLY = ['--include=dev', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

/** Runs a program, and ends this process if that fails. */
export function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit', ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

// On Windows npm is a batch file, which only a shell can start.
export const npm = (args, cwd) => run('npm', args, { cwd, shell: process.platform === 'win32' });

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
