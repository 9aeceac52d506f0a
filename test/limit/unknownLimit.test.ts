import { setTimeout as sleep } from 'node:timers/promises';
import { count, lastValueFrom, range } from 'rxjs';
import { fanOut, Limiter } from '../../src/index.js';

it('a concurrency that is halved at each refusal finds a server that takes three calls at once', async () => {
  let busy = 0;
  async function server() {
    if (busy === 3) return 429;
    busy++;
    await sleep(1);
    busy--;
    return 200;
  }

  const api = new Limiter({ concurrency: 16 });
  let allowed = 16;
  async function call(): Promise<void> {
    const isRefused = (await server()) === 429;
    allowed = isRefused ? Math.max(allowed / 2, 1) : Math.min(allowed + 1 / allowed, 16);
    api.concurrency = Math.floor(allowed);
    if (isRefused) throw new Error('busy');
  }

  const pool = fanOut(call, { concurrency: 16, limiter: api, retry: { count: 20, delay: 5 } });
  expect(await lastValueFrom(range(100).pipe(pool, count()))).toBe(100);
  expect(api.concurrency).toBeLessThanOrEqual(4);
});
