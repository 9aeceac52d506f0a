// One process of the load test. On other machines, this is all that would run.
import { Redis } from 'ioredis';
import { lastValueFrom, range } from 'rxjs';
import { fanOut } from 'rxjs-barrier';
import { RedisBarrier, RedisLimiter } from 'rxjs-barrier/redis';
import { PARTIES, PHASES, QUOTA } from './plan.js';

const [party, run, origin] = process.argv.slice(2);
// The barrier tells of a Redis that stays away, so the client need not.
const redis = new Redis(process.env.LOCKSTEP_REDIS!).on('error', () => {});

// Short, so that a death is noticed soon.
const lease = 2000;
const barrier = new RedisBarrier(redis, run, { parties: PARTIES, party, lease });
const limiter = new RedisLimiter(redis, run, { rate: { ...QUOTA, from: 'end' }, lease });

try {
  for (const { name, requests } of PHASES) {
    await barrier.wait({ timeout: 30_000 });
    const url = `${origin}/?${new URLSearchParams({ party, phase: name })}`;
    const send = async (): Promise<unknown> => (await fetch(url)).text();
    await lastValueFrom(range(requests).pipe(fanOut(send, { concurrency: 4, limiter })));
  }
} catch (error) {
  console.log(`${party}: ${(error as Error).message}`);
  process.exitCode = 1;
}
await Promise.all([barrier.close(), limiter.close()]);
redis.disconnect();
