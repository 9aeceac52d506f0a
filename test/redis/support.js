import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { RedisBarrier, RedisLimiter } from 'rxjs-barrier/redis';
import { startRedis } from '../../build/examples/support/redisServer.js';
import { clients, disconnect } from './clients.js';
import { startProxy } from './proxy.js';

export const LEASE = 1000;

export const fateOf = (promise, ms = 150) =>
  Promise.race([
    promise.then(
      () => 'resolved',
      ({ name }) => name,
    ),
    sleep(ms, 'pending'),
  ]);
export const errorOf = (promise) =>
  promise.then(
    () => assert.fail('it did not fail'),
    (error) => error,
  );

export async function until(holds) {
  for (const limit = Date.now() + 15_000; !(await holds()); await sleep(5))
    assert.ok(Date.now() < limit, `never: ${holds}`);
}

/** A Redis for one test, with makers of objects on it. Each object has a client of its own, and all ends with the test. */
export async function setUp(context, kind, args) {
  const redis = await startRedis(args);
  const admin = await clients.ioredis(redis.url);
  const [opened, ends] = [[], [() => disconnect(admin), () => redis.kill()]];
  context.after(async () => {
    await Promise.race([
      Promise.all(opened.map((object) => object.close())),
      sleep(3 * LEASE, 0, { ref: false }),
    ]);
    for (const end of ends.reverse()) await end();
  });
  const world = {
    redis,
    admin,
    name: randomUUID(),
    async client(url = redis.url, options) {
      const client = await clients[kind](url, options);
      ends.push(() => disconnect(client));
      return client;
    },
    async open(Kind, { url, client, ...options }) {
      opened.push(new Kind(client ?? (await world.client(url)), world.name, { lease: LEASE, ...options }));
      return opened.at(-1);
    },
    barrier: (options) => world.open(RedisBarrier, options),
    limiter: (options = {}) => world.open(RedisLimiter, options),
    /** All the parties of a barrier, once they have joined. */
    async barriers(parties, options) {
      const all = [];
      for (let party = 0; party < (parties.length ?? parties); party++)
        all.push(await world.barrier({ parties, party, ...options }));
      await Promise.all(all.map((barrier) => barrier.reset()));
      return all;
    },
    async proxy() {
      const proxy = await startProxy(redis.port);
      ends.push(proxy.close);
      return proxy;
    },
    /** Runs `body` in a process of its own, with `client`, `name` and `lease`, and resolves once that has printed. */
    async child(body) {
      const program = `import { RedisBarrier, RedisLimiter } from 'rxjs-barrier/redis';
        import { clients, disconnect } from './test/redis/clients.js';
        const [client, name, lease] = [await clients.${kind}('${redis.url}'), '${world.name}', ${LEASE}];
        ${body}`;
      const child = spawn(process.execPath, ['--input-type=module', '-e', program], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      ends.push(() => child.kill('SIGKILL'));
      child.output = '';
      child.stdout.on('data', (text) => (child.output += text));
      child.ended = once(child, 'close');
      await until(() => child.output);
      return child;
    },
    async scriptCalls() {
      const counts = (await admin.info('commandstats')).matchAll(/cmdstat_eval\w*:calls=(\d+)/g);
      return Array.from(counts).reduce((sum, [, calls]) => sum + Number(calls), 0);
    },
  };
  return world;
}
