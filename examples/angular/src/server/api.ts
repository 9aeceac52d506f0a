import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

// Slow on purpose: over loopback there would be no progress to see and no time to cancel.
const BYTES_PER_MS = 4000;
const LATENCY_MS = { completed: 100, aborted: 300, bytes: 700 };

type MetricId = keyof typeof LATENCY_MS;

const totals: Record<MetricId, number> = { completed: 0, aborted: 0, bytes: 0 };
let slowReads = 0;
let uploads = 0;
const failedOnce = new Set<number>();

export function isMetric(id: string): id is MetricId {
  return Object.hasOwn(totals, id);
}

export async function sendMetric(id: MetricId, response: ServerResponse): Promise<void> {
  // The slowest figure fails every other time, so the app has a retry pause that Angular cannot see.
  const fails = id === 'bytes' && slowReads++ % 2 === 0;
  await sleep(LATENCY_MS[id]);
  if (fails) response.writeHead(503).end();
  else response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(totals[id]));
}

/** Counts an upload's bytes, and keeps none. Every sixth is refused, so that the app has a 429 to heed. */
export async function receiveUpload(request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (++uploads % 6 === 0) return void response.writeHead(429, { 'retry-after': '2' }).end();
  response.on('close', () => totals[response.writableEnded ? 'completed' : 'aborted']++);
  for await (const chunk of request as AsyncIterable<Buffer>) {
    totals.bytes += chunk.length;
    await sleep(chunk.length / BYTES_PER_MS);
  }
  response.writeHead(204).end();
}

/** Answers with a made-up account for each of the ids in the query, in their order. */
export function sendAccounts(query: string, response: ServerResponse): void {
  const ids = (new URLSearchParams(query).get('ids') ?? '').split(',').map(Number);
  const accounts = ids.map((id) => ({ id, balance: (id * 7919) % 1000 }));
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(accounts));
}

/** Every fifteenth record is missing, and every seventh fails at every other request. */
export async function sendRecord(id: number, response: ServerResponse): Promise<void> {
  await sleep(LATENCY_MS.completed);
  if (id % 15 === 0) return void response.writeHead(404).end();
  if (id % 7 === 0 && !failedOnce.delete(id)) {
    failedOnce.add(id);
    return void response.writeHead(503).end();
  }
  response.writeHead(200, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ id, name: `Record ${id}` }));
}
