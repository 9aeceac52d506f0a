// The package as a user gets it: installed outside the checkout, on each version that it supports.
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { pages, programsOf, read } from '../support/pages.js';
import { root, run, temporaryFolders } from '../support/programs.js';

jest.setTimeout(600_000);

const newFolder = temporaryFolders();
const [firstExample] = programsOf('README.md');
const examples = pages.flatMap(programsOf).map((example, i) => ({ ...example, name: `example${i}` }));
let tarball: string;

async function projectWith(...packages: string[]) {
  const project = newFolder();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages], project);
  return project;
}

function runFirstExample(project: string) {
  writeFileSync(join(project, 'first.mjs'), firstExample.code);
  return run(process.execPath, ['first.mjs'], project);
}

beforeAll(async () => {
  const folder = newFolder();
  await run('npm', ['pack', '--pack-destination', folder]);
  tarball = join(folder, readdirSync(folder)[0]);
});

it('passes publint and arethetypeswrong', async () => {
  expect(await run('npx', ['publint', '--strict', tarball])).toContain('All good');
  expect(await run('npx', ['attw', tarball])).toContain('No problems found');
});

it("runs the README's first example from a tarball, with rxjs as its only dependency", async () => {
  const project = await projectWith(tarball);
  expect(await runFirstExample(project)).toBe(firstExample.output);
  expect(readdirSync(join(project, 'node_modules')).filter((name) => name[0] !== '.')).toEqual([
    'rxjs',
    'rxjs-barrier',
    'tslib',
  ]);
});

it('runs it from a git URL too', async () => {
  // A repository of the files as they are now, committed or not.
  const repository = newFolder();
  const files = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').slice(0, -1)) cpSync(join(root, file), join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const command of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'copy']])
    await run('git', command, repository);
  expect(await runFirstExample(await projectWith(`git+${pathToFileURL(repository)}`))).toBe(
    firstExample.output,
  );
});

describe.each(['7.4.0', '7.8.2'])('with rxjs %s', (rxjs) => {
  let project: string;

  beforeAll(async () => {
    project = await projectWith(tarball, `rxjs@${rxjs}`, '@types/node@20');
    for (const { name, code } of examples) writeFileSync(join(project, `${name}.ts`), code);
    await run(
      process.execPath,
      [
        require.resolve('typescript/bin/tsc'),
        '--noCheck',
        '--module',
        'nodenext',
        ...examples.map(({ name }) => `${name}.ts`),
      ],
      project,
    );
  });

  it.each([20, 22, 24])('runs every example of the docs on Node %i, and can be required', async (major) => {
    const node = (
      await run('npx', ['-y', '-p', `node@${major}`, '--', 'node', '-p', 'process.execPath'], project)
    ).trim();
    expect(await run(node, ['--version'])).toMatch(`v${major}.`);
    for (const { name, where, output } of examples) {
      expect([where, await run(node, [`${name}.js`], project)]).toEqual([where, output]);
    }
    const required =
      "typeof require('rxjs-barrier').fanOut + typeof require('rxjs-barrier/threads').SharedBarrier";
    expect(await run(node, ['--input-type=commonjs', '-p', required], project)).toBe('functionfunction\n');
  });

  it.each(['5.9', '6', '7'])(
    'passes the type tests under TypeScript %s, as ESM and as CommonJS',
    async (version) => {
      const typeTests = read('test/types.test.ts').replace(
        /'\.\.\/src\/(\w*?)\/?index\.js'/g,
        (_, entry) => `'rxjs-barrier${entry && `/${entry}`}'`,
      );
      for (const file of ['types.mts', 'types.cts']) writeFileSync(join(project, file), typeTests);
      writeFileSync(join(project, 'jest.d.ts'), 'declare const describe: any, it: any, expect: any;');
      cpSync(join(root, 'node_modules/expect-type'), join(project, 'node_modules/expect-type'), {
        recursive: true,
      });
      const compilerOptions = {
        strict: true,
        module: 'nodenext',
        target: 'es2022',
        declaration: true,
        noEmit: true,
        types: ['node'],
        // The `exports` of this rxjs name no types, so any project that uses it needs this.
        paths: rxjs === '7.4.0' ? { rxjs: ['./node_modules/rxjs/dist/types/index.d.ts'] } : {},
      };
      writeFileSync(
        join(project, 'types.json'),
        JSON.stringify({ compilerOptions, include: ['*.ts', '*.mts', '*.cts'] }),
      );
      const tsc = ['-y', '-p', `typescript@${version}`, '--', 'tsc'];
      expect(await run('npx', [...tsc, '--version'], project)).toMatch(`Version ${version}.`);
      expect(await run('npx', [...tsc, '-p', 'types.json'], project)).toBe('');
    },
  );
});
