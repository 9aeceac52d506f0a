// One copy of a service that calls an API under a quota. Start as many as you like, after `npm run compile`:
// node build/examples/service.js <Redis URL> <API URL> [port]
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createClient } from 'redis';
import { RedisLimiter } from 'rxjs-barrier/redis';
import { readCommandLine } from './support/commandLine.js';
import { readRetryAfter } from './support/retryAfter.js';

const { positionals, refuse } = readCommandLine({
  usage: 'Usage: node build/examples/service.js <Redis URL> <API URL> [port]',
  maxPositionals: 3,
});
const [url, api, port = 0] = positionals;
if (![url, api].every((given) => URL.canParse(given))) refuse('two URLs are needed');

// Without a listener, the client ends the process when Redis restarts. With ioredis: new Redis(url)
const redis = await createClient({ url }).on('error', console.error).connect();
const limiter = new RedisLimiter(redis, 'api', {
  concurrency: 4,
  rate: { limit: 20, interval: 1000, from: 'end' },
  capacity: 50, // calls that may wait in this copy
  lease: 3000, // a copy that dies holds the others up for at most this long
});

async function call(): Promise<{ status: number; body: string }> {
  const answer = await fetch(api, { signal: AbortSignal.timeout(10_000) });
  if (answer.status === 429) limiter.pauseFor(readRetryAfter(answer.headers) ?? 1000);
  return { status: answer.status, body: await answer.text() };
}

const server = createServer((_request, response) => {
  // This gives up only the wait. A call that has started goes on, since the API would still count it.
  const giveUp = new AbortController();
  const deadline = setTimeout(() => giveUp.abort(), 5000);
  response.on('close', () => (clearTimeout(deadline), giveUp.abort()));
  limiter.run(call, { signal: giveUp.signal }).then(
    ({ status, body }) => response.writeHead(status).end(body),
    (error) => response.writeHead(503).end(error.name),
  );
});

process.once('SIGTERM', async () => {
  // The server first, because closing the limiter fails the calls that still wait.
  await once(server.close(), 'close');
  await limiter.close();
  redis.destroy();
});

await once(server.listen(Number(port), '127.0.0.1'), 'listening');
console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
