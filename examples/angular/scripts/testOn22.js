// The services and their zoneless tests on Angular 22, with Vitest. That needs a newer Node.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPacked, run } from '../../installPacked.js';

const examples = fileURLToPath(new URL('../..', import.meta.url));
const check = join(examples, 'angular/v22');
const COPIED = [
  'angular/src/app',
  'angular/test/zoneless',
  'angular/test/support.ts',
  'support/retryAfter.ts',
];

installPacked(check);
// Where they are, these files would find the example's own Angular.
rmSync(join(check, 'build'), { recursive: true, force: true });
const filter = (path) => !path.endsWith('setup.ts');
for (const path of COPIED)
  cpSync(join(examples, path), join(check, 'build', path), { recursive: true, filter });

const installNode = join(examples, '../config/installNode.js');
const node = execFileSync(process.execPath, [installNode, '24'], { encoding: 'utf8' }).trim();
run(node, ['node_modules/@angular/cli/bin/ng.js', 'test'], { cwd: check });
