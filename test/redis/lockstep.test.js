import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { it } from 'node:test';
import { startRedis } from '../../build/examples/support/redisServer.js';

const lockstep = (args, env = process.env) =>
  new Promise((resolve) =>
    execFile(process.execPath, ['build/examples/lockstep.js', ...args], { env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, lines: stdout.trim().split('\n'), stderr }),
    ),
  );

it('runs its phases in step and within the quota, on a Redis that it is given', async (context) => {
  const redis = await startRedis();
  context.after(redis.kill);
  assert.deepEqual(await lockstep(['--redis', redis.url]), {
    status: 0,
    stderr: '',
    lines: [
      'server: 30 requests in the phase "sign in"',
      'server: 90 requests in the phase "browse"',
      'server: 60 requests in the phase "check out"',
      'server: 0 came after a later phase had begun',
      'server: at most 30 in any 250 ms, where the quota is 30',
    ],
  });
});

it('with --kill, the others name the process that died, and go no further', async () => {
  const { status, lines, stderr } = await lockstep(['--kill']);
  assert.deepEqual(
    [status, stderr, lines.filter((line) => /^(north|south): .*party "west" is gone/.test(line)).length],
    [1, '', 2],
  );
  assert.ok(!lines.some((line) => line.includes('check out')));
});

it('says in one line how to install a missing server', async () => {
  const { status, stderr } = await lockstep([], { PATH: '' });
  assert.deepEqual(
    [status, stderr],
    [1, 'redis-server was not found; install it, on Debian with: apt-get install redis-server\n'],
  );
});
