import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './programs.js';

/** Packs the package into an empty folder, and gives the tarball's path. */
export async function pack(folder: string) {
  await run('npm', ['pack', '--pack-destination', folder]);
  return join(folder, readdirSync(folder)[0]);
}

/** Makes a folder a project that has these packages. */
export async function install(project: string, ...packages: string[]) {
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages], project);
}

export async function installPacked(project: string, ...packages: string[]) {
  await install(project, await pack(project), ...packages);
}
