// The package as a user gets it: installed outside the checkout, on each version that it supports.
import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startRedis } from '../../examples/support/redisServer.js';
import { install, pack } from '../support/packed.js';
import { pages, programsOf, read } from '../support/pages.js';
import { root, run, temporaryFolders } from '../support/programs.js';
import { installNode } from './installNode.js';
import { bundleWithoutExports } from './packageResolver.js';

jest.setTimeout(600_000);

const newFolder = temporaryFolders();
const [firstExample] = programsOf('README.md');
const examples = pages.flatMap(programsOf).map((example, i) => ({ ...example, name: `example${i}` }));
let tarball: string;

async function projectWith(...packages: string[]) {
  const project = newFolder();
  await install(project, ...packages);
  return project;
}

/** A repository of the files as they are now, committed or not. */
async function gitUrl() {
  const repository = newFolder();
  const files = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').slice(0, -1)) cpSync(join(root, file), join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const command of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'copy']])
    await run('git', command, repository);
  return `git+${pathToFileURL(repository)}`;
}

beforeAll(async () => {
  tarball = await pack(newFolder());
});

it('passes publint and arethetypeswrong', async () => {
  expect(await run('npx', ['publint', '--strict', tarball])).toContain('All good');
  expect(await run('npx', ['attw', tarball])).toContain('No problems found');
});

// Each entry, with an export that throws when it is given no arguments.
const ENTRIES = [
  { entry: 'rxjs-barrier', folder: '', name: 'fanOut', call: 'fanOut()' },
  { entry: 'rxjs-barrier/threads', folder: 'threads/', name: 'SharedBarrier', call: 'new SharedBarrier()' },
  { entry: 'rxjs-barrier/redis', folder: 'redis/', name: 'RedisBarrier', call: 'new RedisBarrier()' },
  { entry: 'rxjs-barrier/marbles', folder: 'marbles/', name: 'withDiagram', call: 'withDiagram()' },
];

describe.each([
  ['a tarball', async () => tarball],
  ['a git URL', gitUrl],
])('installed from %s', (_, source) => {
  let project: string;
  let installed: string;
  let files: string[];
  const textOf = (file: string) => readFileSync(join(installed, file), 'utf8');
  const isThere = (from: string, path: string) => existsSync(join(installed, dirname(from), path));
  const runProgram = (file: string, code: string, ...flags: string[]) => {
    writeFileSync(join(project, file), code);
    return run(process.execPath, [...flags, file], project);
  };

  beforeAll(async () => {
    project = realpathSync(await projectWith(await source()));
    installed = join(project, 'node_modules/rxjs-barrier');
    files = readdirSync(installed, { recursive: true, encoding: 'utf8' });
  });

  it("runs the README's first example, with rxjs as its only dependency", async () => {
    expect(await runProgram('first.mjs', firstExample.code)).toBe(firstExample.output);
    expect(readdirSync(join(project, 'node_modules')).filter((name) => name[0] !== '.')).toEqual([
      'rxjs',
      'rxjs-barrier',
      'tslib',
    ]);
  });

  it('has every page, and all that they link to; if not, see `files` in package.json', () => {
    expect(files).toEqual(expect.arrayContaining(pages));
    const links = files
      .filter((file) => file.endsWith('.md'))
      .flatMap((page) =>
        [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, path]) => ({ page, path })),
      );
    expect(links.length).toBeGreaterThan(pages.length);
    expect(links.filter(({ page, path }) => !isThere(page, path))).toEqual([]);
  });

  it('has nothing that the examples install or build', () => {
    const strays = /^examples.*(node_modules|dist|\.angular|package-lock\.json|\.tgz)$/;
    expect(files.filter((file) => strays.test(file))).toEqual([]);
  });

  it('has a map for each script and declaration, and the source that it names', () => {
    const built = files.filter((file) => /^dist.*\.(js|d\.ts)$/.test(file));
    const unmapped = built.filter((file) => {
      const map = join(dirname(file), /sourceMappingURL=(.*)/.exec(textOf(file))![1]);
      return !isThere(map, JSON.parse(textOf(map)).sources[0]);
    });
    expect(built.length).toBeGreaterThan(0);
    expect(unmapped).toEqual([]);
  });

  describe.each(ENTRIES)('$entry', ({ entry, folder, name, call }) => {
    it.each([
      ['mjs', `import { ${name} } from '${entry}';`],
      ['cjs', `const { ${name} } = require('${entry}');`],
    ])('gives .%s programs stack traces that point into the sources', async (extension, load) => {
      const code = `${load} try { ${call}; } catch (error) { console.log(error.stack); }`;
      const stack = await runProgram(`trace.${extension}`, code, '--enable-source-maps');
      const frames = [...stack.matchAll(/node_modules\/rxjs-barrier\/(.*?):(\d+):(\d+)/g)];
      expect(frames.map(([, file]) => file)).toContainEqual(expect.stringMatching(`^src/.*/${name}.ts$`));
      const [, file, line, column] = frames[0];
      const thrower = textOf(file).split('\n')[+line - 1];
      expect(thrower.slice(+column - 1)).toMatch(/^new \w+\(/);
    });

    it.each([
      ['cjs', ['react-native', 'browser', 'main']],
      ['esm', ['browser', 'module', 'main']],
    ])('resolves to the %s build in a bundler that ignores `exports`', async (build, mainFields) => {
      const program = `import { ${name} } from '${entry}'; console.log(typeof ${name});`;
      const { code, inputs } = await bundleWithoutExports(project, program, mainFields);
      const ours = inputs.map((file) => relative(installed, file)).filter((file) => !file.startsWith('..'));
      expect(ours).toContain(`dist/${build}/${folder}index.js`);
      expect(ours.filter((file) => !file.startsWith(`dist/${build}/`))).toEqual([]);
      expect(ours.some((file) => file.includes('/marbles/'))).toBe(folder === 'marbles/');
      expect(ours.some((file) => file.includes('/redis/'))).toBe(folder === 'redis/');
      expect(await runProgram('bundle.cjs', code)).toBe('function\n');
    });
  });
});

describe.each(['7.4.0', '7.8.2'])('with rxjs %s', (rxjs) => {
  let project: string;
  let redis: Awaited<ReturnType<typeof startRedis>>;

  afterAll(() => redis?.kill());

  beforeAll(async () => {
    redis = await startRedis();
    process.env.REDIS_URL = redis.url;
    project = await projectWith(tarball, `rxjs@${rxjs}`, '@types/node@20', 'ioredis@6');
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
    const node = await installNode(major);
    expect(await run(node, ['--version'])).toMatch(`v${major}.`);
    for (const { name, where, output } of examples) {
      expect([where, await run(node, [`${name}.js`], project)]).toEqual([where, output]);
    }
    const required = ENTRIES.map(({ entry, name }) => `typeof require('${entry}').${name}`).join(' + ');
    expect(await run(node, ['--input-type=commonjs', '-p', required], project)).toBe(
      `${'function'.repeat(ENTRIES.length)}\n`,
    );
  });

  it("closes toAsyncIterable's iterator at the end of `await using`, on Node 24", async () => {
    const program = `
      import { finalize, interval } from 'rxjs';
      import { toAsyncIterable } from 'rxjs-barrier';
      {
        await using ticks = toAsyncIterable(interval(1).pipe(finalize(() => console.log('closed'))))[Symbol.asyncIterator]();
        console.log((await ticks.next()).value);
      }
      console.log('left');`;
    writeFileSync(join(project, 'using.mjs'), program);
    expect(await run(await installNode(24), ['using.mjs'], project)).toBe('0\nclosed\nleft\n');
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
        paths:
          rxjs === '7.4.0'
            ? {
                rxjs: ['./node_modules/rxjs/dist/types/index.d.ts'],
                'rxjs/testing': ['./node_modules/rxjs/dist/types/testing/index.d.ts'],
              }
            : {},
      };
      writeFileSync(
        join(project, 'types.json'),
        JSON.stringify({ compilerOptions, include: ['*.ts', '*.mts', '*.cts'] }),
      );
      const tsc = ['-y', '-p', `typescript@${version}`, '--', 'tsc'];
      expect(await run('npx', [...tsc, '--version'], project)).toMatch(`Version ${version}.`);
      expect(await run('npx', [...tsc, '-p', 'types.json'], project)).toBe('');

      // A project that does not skip the check of libraries compiles our declarations with its own flags.
      const entries = ['', '/threads', '/redis', '/marbles'].map((entry) => `import 'rxjs-barrier${entry}';`);
      writeFileSync(join(project, 'entries.mts'), entries.join('\n'));
      const strictest = {
        ...compilerOptions,
        exactOptionalPropertyTypes: true,
        noUncheckedIndexedAccess: true,
      };
      writeFileSync(
        join(project, 'strictest.json'),
        JSON.stringify({ compilerOptions: { ...strictest, types: [] }, files: ['entries.mts'] }),
      );
      expect(await run('npx', [...tsc, '-p', 'strictest.json'], project)).toBe('');
    },
  );
});
