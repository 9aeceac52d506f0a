import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { example, npm } from './npm.js';

const library = join(example, '../..');
const quietly = ['--include=dev', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

/** Installs what the example needs, with the library as it is now. */
export function install() {
  if (!existsSync(join(library, 'node_modules'))) npm(['ci', ...quietly], library);
  installLocked();
  installPacked();
}

function installLocked() {
  const lock = readFileSync(join(example, 'package-lock.json'), 'utf8');
  const installedLock = join(example, 'node_modules/.installed-lock');
  if (existsSync(installedLock) && readFileSync(installedLock, 'utf8') === lock) return;
  npm(['ci', ...quietly]);
  writeFileSync(installedLock, lock);
}

function installPacked() {
  const { name, version } = JSON.parse(readFileSync(join(library, 'package.json'), 'utf8'));
  const tarball = `${name}-${version}.tgz`;
  npm(['pack', '--loglevel=error', '--pack-destination', relative(library, example)], library);
  // Not saved: the lockfile would pin a hash that every change to the library outdates.
  npm(['install', '--no-save', `./${tarball}`, ...quietly]);
  rmSync(join(example, tarball));
}
