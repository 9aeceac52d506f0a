// The packed package on Node, Bun and Deno.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startRedis } from '../../examples/support/redisServer.js';
import { waits } from '../context/waits.js';
import { installNode } from '../e2e/installNode.js';
import { pages, programsOf } from '../support/pages.js';
import { run, start, warningsIn } from '../support/programs.js';
import { expectedOfScenes } from './expected.js';
import { useProject } from './project.js';

// The npm packages of Bun and Deno are their makers' own.
const project = useProject('bun@1.5', 'deno@2.9', 'ioredis@6');
const installed = (name: string) => join(project.folder, 'node_modules/.bin', name);

// Neither may call its maker.
Object.assign(process.env, { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' });

describe.each([
  ['Node 20', async () => [await installNode(20)]],
  ['Node 22', async () => [await installNode(22)]],
  ['Node 24', async () => [await installNode(24)]],
  ['Bun', async () => [installed('bun')]],
  // The network is for the scenes' own requests. The library needs no permission.
  ['Deno', async () => [installed('deno'), 'run', '--no-prompt', '--allow-net=127.0.0.1']],
])('on %s', (_, find) => {
  let command: string[];
  beforeAll(async () => void (command = await find()));

  async function outcomeOf(code: string) {
    const [runtime, ...flags] = command;
    const file = await project.write('program', code);
    return start(runtime, [...flags, file], { cwd: project.folder, mayWarn: true }).ended;
  }

  async function resultOf(code: string) {
    const { status, stdout, stderr } = await outcomeOf(code);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return JSON.parse(stdout);
  }

  it.each(expectedOfScenes)('%s', async (scene, expected) => {
    const code = `import { playScene } from './scenes.js';
      console.log(JSON.stringify(await playScene('${scene}', '${project.control()}')));`;
    expect(await resultOf(code)).toEqual(expected);
  });

  it('each caller of a shared object keeps its context', async () => {
    const expected = { hasZone: false, waits: waits.length, strays: [] };
    expect(await resultOf(`import '../context/program.js';`)).toEqual(expected);
  });

  it('warns of an unknown option, and of a full limiter at the end', async () => {
    const { stderr } = await outcomeOf(`import { Limiter } from '../../src/index.js';
      const limiter = new Limiter({ concurrency: 1, minTime: 5 });
      limiter.run(async () => (await 0, limiter.run(() => 1)));`);
    expect(warningsIn(stderr)).toEqual([
      expect.stringContaining('"minTime" is not an option'),
      expect.stringContaining('the process is ending while every slot is taken'),
    ]);
  });
});

// test/e2e/package.test.ts runs these on Node.
describe.each([
  ['bun', []],
  ['deno', ['run', '--allow-all']],
])('%s', (name, flags) => {
  // Each runtime prints objects in a layout of its own.
  const withoutLayout = (text: string) => text.replace(/,(\s*[\]}])/g, '$1').replace(/[\s'"]/g, '');

  it('runs every example of the docs, as TypeScript', async () => {
    const redis = await startRedis();
    process.env.REDIS_URL = redis.url;
    try {
      for (const { code, where, output } of pages.flatMap(programsOf)) {
        writeFileSync(join(project.folder, 'example.ts'), code);
        const printed = await run(installed(name), [...flags, 'example.ts'], project.folder);
        expect([where, withoutLayout(printed)]).toEqual([where, withoutLayout(output!)]);
      }
    } finally {
      await redis.kill();
    }
  });
});
