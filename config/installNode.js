// Installs the major version of Node that its argument names, and prints the path of the program.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const windows = process.platform === 'win32';
const stdio = ['ignore', 'pipe', 'inherit'];

function fromCondaForge(major) {
  const prefix = fileURLToPath(new URL(`../node_modules/.cache/node-${major}`, import.meta.url));
  const only = ['--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', '--yes', '--prefix', prefix, ...only, `nodejs=${major}`], { stdio });
  return join(prefix, windows ? 'node.exe' : 'bin/node');
}

// npm's `node` package is a third party's copy, so it serves only those who have no micromamba.
function fromNpm(major) {
  const args = ['--yes', `--package=node@${major}`, '--', 'node', '-p', 'process.execPath'];
  return execFileSync('npx', args, { stdio, encoding: 'utf8', shell: windows }).trim();
}

const major = process.argv[2];
if (!/^\d+$/.test(major)) throw new Error('Give a major version, as in: node config/installNode.js 24');
const hasMicromamba = spawnSync('micromamba', ['--version']).status === 0;
console.log(hasMicromamba ? fromCondaForge(major) : fromNpm(major));
