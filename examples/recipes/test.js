// npm run test:recipes: installs the recipes' dependencies and the library as it is now, and tests on a Redis of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startRedis } from './redis.js';

const QUIETLY = ['--include=dev', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
const TESTS = ['dist/piscina/countInThreads.test.js', 'dist/bullmq/stepQueue.test.js'];
let running;

async function run(command, args, options) {
  running = spawn(command, args, { stdio: 'inherit', ...options });
  const [status] = await once(running, 'exit');
  if (status !== 0) throw new Error(`${command} ${args[0]} failed`);
}

async function install() {
  const { name, version } = JSON.parse(readFileSync('../../package.json', 'utf8'));
  const tarball = `./${name}-${version}.tgz`;
  if (!existsSync('../../node_modules')) await run('npm', ['ci', ...QUIETLY], { cwd: '../..' });
  await run('npm', ['pack', '../..', '--loglevel=error']);
  // The rest comes from the lockfile. The library stays out of it, as every change would outdate its hash.
  await run('npm', ['install', '--no-save', tarball, ...QUIETLY]);
  rmSync(tarball);
}

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
// A signal would otherwise skip the exit handlers, and leave Redis running.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
process.on('exit', () => running?.kill());

try {
  const env = { ...process.env, RECIPES_REDIS_PORT: await startRedis() };
  await install();
  await run('npm', ['exec', '--no', '--', 'tsc']);
  await run(process.execPath, ['--test', '--test-reporter=spec', ...TESTS], { env });
  process.exit(0);
} catch (error) {
  console.error(`test:recipes: ${error.message}`);
  process.exit(1);
}
