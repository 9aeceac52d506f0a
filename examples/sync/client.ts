import { locationOf } from '../support/http.js';
import { PAUSE_HEADER } from './server.js';

/** Makes single requests, and knows nothing of quotas or retries. */
export class Client {
  /** The records that it has sent at least once. */
  readonly tried = new Set<string>();
  // Where the server has sent a record on to.
  readonly #moved = new Map<string, URL>();
  // Only sent back, so that the server can check on the pipeline.
  #pausedUntil = 0;

  constructor(private readonly origin: string) {}

  async put(record: string, signal: AbortSignal): Promise<Response> {
    this.tried.add(record);
    const response = await fetch(this.#moved.get(record) ?? `${this.origin}/${record}`, {
      method: 'PUT',
      headers: { 'content-type': 'application/json', [PAUSE_HEADER]: String(this.#pausedUntil) },
      body: JSON.stringify({ record }),
      // Followed by fetch, a redirect would be a request outside the quota, and a 303 would turn into a GET that succeeds.
      redirect: 'manual',
      signal,
    });
    this.#pausedUntil = Math.max(this.#pausedUntil, Number(response.headers.get(PAUSE_HEADER)));
    return response;
  }

  /** Whether the answer asks for the same request at another address of this server. If so, the next `put` goes there. */
  follows(record: string, response: Response): boolean {
    const location = [307, 308].includes(response.status) ? locationOf(response) : undefined;
    if (location?.origin !== this.origin) return false;
    this.#moved.set(record, location);
    return true;
  }
}
