// What both classes ask of a client and of Redis.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Cluster } from 'ioredis';
import { createClient, createCluster, RESP_TYPES } from 'redis';
import { RedisBarrier, RedisLimiter } from 'rxjs-barrier/redis';
import { freePort, startRedis } from '../../build/examples/support/redisServer.js';
import { clients, disconnect } from './clients.js';
import { fateOf, LEASE, setUp, until } from './support.js';

/** Two barriers meet, and a limiter with two rates runs a task. A long lease shows that the messages arrive. */
async function useBoth(client, name, lease = 600_000) {
  const barriers = [0, 1].map((party) => new RedisBarrier(client, name, { parties: 2, party, lease }));
  const limiter = new RedisLimiter(client, name, {
    rate: [
      { limit: 1, interval: 10 },
      { limit: 2.5, interval: 20, weighted: true },
    ],
    lease,
  });
  for (let round = 0; round < 3; round++)
    await Promise.all([...barriers.map((barrier) => barrier.wait()), limiter.run(() => {})]);
  await Promise.all([...barriers, limiter].map((object) => object.close()));
}

for (const kind of Object.keys(clients)) {
  const test = (name, body) =>
    it(name, { timeout: 60_000 }, async (context) => body(await setUp(context, kind)));

  describe(`with ${kind}`, { concurrency: 3 }, () => {
    test('objects on one client share one further connection, which ends with the last, and leave the client open', async (world) => {
      const client = await world.client();
      const connections = async () => (await world.admin.client('LIST')).trim().split('\n').length;
      const objects = [
        await world.barrier({ parties: 1, party: 0, client }),
        await world.limiter({ client }),
      ];
      await until(async () => (await world.admin.pubsub('CHANNELS')).length === 2);
      assert.equal(await connections(), 3);
      await Promise.all(objects.map((object) => object.close()));
      await until(async () => (await connections()) === 2);
      assert.equal(await client.ping(), 'PONG');
    });

    test('a closed client fails what waits, and the limiter works once it is connected', async (world) => {
      const url = world.redis.url;
      const client = kind === 'redis' ? createClient({ url }) : await clients.ioredis(url);
      if (kind === 'ioredis') await Promise.all([once(client, 'end'), client.quit()]);
      const limiter = new RedisLimiter(client, world.name, { concurrency: 1, lease: LEASE });
      const barrier = new RedisBarrier(client, world.name, { parties: 1, party: 0, lease: LEASE });
      try {
        await assert.rejects(limiter.run(assert.fail), /is closed/);
        await assert.rejects(barrier.wait(), ({ cause }) => /is closed/.test(cause.message));
        await client.connect();
        assert.equal(await limiter.run(() => 'ran'), 'ran');
      } finally {
        await Promise.all([limiter.close(), barrier.close()]);
        disconnect(client);
      }
    });

    test('a prefix, mapped types and a flushed script cache change nothing', async (world) => {
      const own =
        kind === 'ioredis'
          ? { stringNumbers: true, enableOfflineQueue: false }
          : { commandOptions: { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } } };
      const client = await world.client(undefined, { keyPrefix: 'app:', ...own });
      await useBoth(client, 'first');
      await world.admin.script('FLUSH');
      await (await world.limiter({ client, rate: { limit: 1, interval: 9000 } })).run(() => {});
      const key = `app:rxjs-barrier:1:limiter:{${world.name}}`;
      await until(async () => (await world.admin.exists(key, `${key}:9000:counted:start`)) === 2);
    });

    test('a user with no channels only loses time', async (world) => {
      await world.admin.acl('SETUSER', 'app', 'on', '>secret', '~*', '+@all');
      await useBoth(await world.client(world.redis.url.replace('//', '//app:secret@')), 'name', 2000);
    });

    test('close() waits at most a lease for a Redis that is frozen, and lets the process exit', async (world) => {
      const child =
        await world.child(`const barrier = new RedisBarrier(client, name, { parties: 1, party: 0, lease });
        const limiter = new RedisLimiter(client, name, { lease });
        await barrier.wait(); process.kill(${world.redis.process.pid}, 'SIGSTOP'); console.log();
        await Promise.all([barrier.close(), limiter.close()]); disconnect(client);`);
      assert.deepEqual(await Promise.race([child.ended, sleep(5 * LEASE, 'still running', { ref: false })]), [
        0,
        null,
      ]);
    });

    test('an object that is closed at once lets the process exit', async (world) => {
      const child = await world.child(
        `await new RedisLimiter(client, name).close(); disconnect(client); console.log();`,
      );
      assert.equal(await fateOf(child.ended, 8000), 'resolved');
    });
  });
}

it('both work on a Cluster of three nodes, with both clients', { timeout: 60_000 }, async (context) => {
  const folder = mkdtempSync(join(tmpdir(), 'cluster-'));
  const nodes = [];
  for (const n of [0, 1, 2]) {
    nodes.push(
      await startRedis([
        '--cluster-enabled',
        'yes',
        '--cluster-port',
        `${await freePort()}`,
        '--dir',
        folder,
        '--cluster-config-file',
        `${n}.conf`,
      ]),
    );
  }
  context.after(() =>
    Promise.all(nodes.map((node) => node.kill())).then(() => rmSync(folder, { recursive: true })),
  );
  await promisify(execFile)('redis-cli', [
    '--cluster',
    'create',
    ...nodes.map(({ port }) => `127.0.0.1:${port}`),
    '--cluster-yes',
  ]);
  for (const { port } of nodes) {
    await until(async () =>
      (await promisify(execFile)('redis-cli', ['-p', port, 'cluster', 'info'])).stdout.includes(
        'cluster_state:ok',
      ),
    );
  }
  const nodeRedis = createCluster({ rootNodes: [{ url: nodes[0].url }] });
  await nodeRedis.connect();
  for (const client of [new Cluster([{ host: '127.0.0.1', port: nodes[0].port }]), nodeRedis]) {
    // These names fall on all three nodes.
    await Promise.all(['a', 'b', 'c'].map((name) => useBoth(client, name)));
    await disconnect(client);
  }
});

it('bad arguments throw at the call, before anything connects', () => {
  const client = { evalsha() {}, duplicate: assert.fail };
  const refusals = [
    [
      () => new RedisLimiter({}, 'name'),
      /^TypeError: RedisLimiter: client must be an ioredis or redis client/,
    ],
    [() => new RedisLimiter(client, ''), /^RangeError: RedisLimiter: name must be .* no braces; got ""/],
    [() => new RedisLimiter(client, 'a{b}'), /^RangeError: RedisLimiter: name/],
    [
      () => new RedisLimiter(client, 'name', { perKey: {} }),
      /perKey must be left out; use a name for each key/,
    ],
    [() => new RedisLimiter(client, 'name', { lease: Infinity }), /^RangeError: RedisLimiter: lease/],
    [
      () => new RedisLimiter(client, 'name', { rate: { limit: 0, interval: 1 } }),
      /^RangeError: RedisLimiter: rate.limit/,
    ],
    [
      () => new RedisBarrier(client, 'name', { parties: ['a', 'a'], party: 'a' }),
      /parties must be .* distinct names/,
    ],
    [
      () => new RedisBarrier(client, 'name', { parties: 2, party: 2 }),
      /^RangeError: .*party must be an index from 0 to 1; got 2/,
    ],
    [
      () => new RedisBarrier(client, 'name', { parties: ['a'], party: 'b' }),
      /^RangeError: .*or one of "a"; got "b"/,
    ],
  ];
  for (const [call, message] of refusals) assert.throws(call, message);
});
