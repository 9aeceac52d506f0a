// Somebody's API: it enforces a quota, answers with jitter, and fails some requests.
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve, type LoopbackServer } from '../support/serve.js';

/** At most `limit` requests in any `interval` ms. */
export interface Quota {
  limit: number;
  interval: number;
}

/** One request, as the server saw it. */
export interface Exchange {
  path: string;
  arrivedAt: number;
  /** The ms that the server chose to take. What a busy machine adds is not in it. */
  delay: number;
  /** The ms of silence that the answer asked for. */
  pause: number;
}

export interface ApiServer extends LoopbackServer {
  log: Exchange[];
  stored: Set<string>;
  counts: { overQuota: number; duringPause: number };
}

/** Names the end of a pause. A client sends back the latest that it has read, so the server knows what it has heard of. */
export const PAUSE_HEADER = 'x-paused-until';

export async function startServer({ limit, interval }: Quota): Promise<ApiServer> {
  const log: Exchange[] = [];
  const stored = new Set<string>();
  const counts = { overQuota: 0, duringPause: 0 };
  const failedOnce = new Set<string>();

  function statusFor({ method, headers }: IncomingMessage, { path, arrivedAt }: Exchange): number {
    const isOverQuota = log.length > limit && arrivedAt - log[log.length - 1 - limit].arrivedAt < interval;
    const isDuringPause = arrivedAt < Number(headers[PAUSE_HEADER]);
    if (isOverQuota) counts.overQuota++;
    if (isDuringPause) counts.duringPause++;
    if (isOverQuota || isDuringPause) return 429;
    if (method !== 'PUT') return 405;
    if (path === '/customers/13') return 422;
    if (path === '/orders/7') return 503;
    if (!path.endsWith('5') || failedOnce.has(path)) return 204;
    failedOnce.add(path);
    return 503;
  }

  const server = await serve(async (request, response) => {
    const exchange = { path: request.url!, arrivedAt: Date.now(), delay: jitter(log.length), pause: 0 };
    const number = log.push(exchange);
    const asksForPause = number % 90 === 30;
    const status = statusFor(request, exchange);
    await sleep(exchange.delay);
    if (!asksForPause) {
      if (status === 204) stored.add(exchange.path);
      return void response.writeHead(status).end();
    }
    const now = Date.now();
    const inSeconds = number % 180 === 30;
    exchange.pause = 1000;
    const [date, until] = [now, now + exchange.pause].map((time) => new Date(time).toUTCString());
    response
      .writeHead(503, { date, 'retry-after': inSeconds ? '1' : until, [PAUSE_HEADER]: now + exchange.pause })
      .end();
  });
  return { ...server, log, stored, counts };
}

/** From 5 to 45 ms, and the same in every run. */
function jitter(index: number): number {
  return 5 + ((index * 17) % 41);
}
