// The two clients, ioredis and node-redis, behind one face. Neither is imported.
import { noop } from 'rxjs';
import { hasMethod, type Rule } from '../internal/arguments/check.js';

/** An `ioredis` or `redis` client, or a cluster client of either, by its shape. */
export interface RedisClient {
  eval(...args: never[]): Promise<unknown>;
  duplicate(...args: never[]): unknown;
}

export const aClient: Rule = {
  allowed: 'an ioredis or redis client',
  accepts: (value) => hasMethod(value, 'duplicate') && (hasMethod(value, 'evalsha') || isNodeRedis(value)),
};

type Listener = (...args: never[]) => void;

interface AnyClient {
  readonly isCluster?: boolean;
  readonly isOpen?: boolean;
  readonly status?: string;
  eval(...args: unknown[]): Promise<unknown>;
  evalsha(...args: unknown[]): Promise<unknown>;
  evalSha(...args: unknown[]): Promise<unknown>;
  duplicate(...args: unknown[]): AnyClient;
  on(event: string, listener: Listener): unknown;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener?: Listener): Promise<unknown>;
  unsubscribe(channel: string): Promise<unknown>;
  destroy(): unknown;
  disconnect(): unknown;
}

function isNodeRedis(client: unknown): boolean {
  return hasMethod(client, 'evalSha');
}

/** Runs a script, by its text or by its digest. The reply is a string, however the client maps types. */
export async function evaluate(
  given: RedisClient,
  script: string,
  isDigest: boolean,
  keys: string[],
  args: string[],
): Promise<string> {
  const client = given as AnyClient;
  return String(
    await (isNodeRedis(client)
      ? client[isDigest ? 'evalSha' : 'eval'](script, { keys, arguments: args })
      : client[isDigest ? 'evalsha' : 'eval'](script, keys.length, ...keys, ...args)),
  );
}

/** A further connection, for messages alone. Its failures are ignored, since a lost message costs only time. */
export interface Receiver {
  subscribe(channel: string): Promise<unknown>;
  unsubscribe(channel: string): void;
  close(): void;
}

export function openReceiver(
  given: RedisClient,
  onMessage: (channel: string, message: string) => void,
): Receiver {
  const client = given as AnyClient;
  return isNodeRedis(client) ? nodeRedisReceiver(client, onMessage) : ioredisReceiver(client, onMessage);
}

function ioredisReceiver(client: AnyClient, onMessage: (channel: string, message: string) => void): Receiver {
  // The copy would inherit a lack of the queue in which its first command waits for the connection.
  const options = { enableOfflineQueue: true };
  const copy = client.isCluster
    ? client.duplicate([], options)
    : client.duplicate({ ...options, maxRetriesPerRequest: null });
  copy.on('error', noop);
  copy.on('message', onMessage);
  return {
    subscribe: (channel) => copy.subscribe(channel),
    unsubscribe: (channel) => void copy.unsubscribe(channel).catch(noop),
    close: () => void copy.disconnect(),
  };
}

function nodeRedisReceiver(
  client: AnyClient,
  onMessage: (channel: string, message: string) => void,
): Receiver {
  const copy = client.duplicate();
  copy.on('error', noop);
  const connected = copy.connect();
  const destroy = async (): Promise<unknown> =>
    hasMethod(copy, 'destroy') ? copy.destroy() : copy.disconnect();
  return {
    subscribe: (channel) =>
      connected.then(() => copy.subscribe(channel, (message) => onMessage(channel, String(message)))),
    unsubscribe: (channel) => void connected.then(() => copy.unsubscribe(channel)).catch(noop),
    close(): void {
      destroy().catch(noop);
      // A socket that was still connecting outlives the first try.
      connected.then(destroy).catch(noop);
    },
  };
}

const AWAY = /^(LOADING|BUSY|READONLY|MASTERDOWN|CLUSTERDOWN|TRYAGAIN)\b/;

/** Whether asking again may help. Redis starts its errors with a word in capitals, and no other error is its answer. */
export function isAway(error: unknown): boolean {
  const message = String((error as Error | undefined)?.message);
  return AWAY.test(message) || !/^[A-Z]{3,} /.test(message);
}

/** Whether the client was never connected, was closed, or has given up. It will not reconnect by itself. */
export function isClosed(given: RedisClient): boolean {
  const { isOpen, status } = given as AnyClient;
  return isOpen === false || status === 'end';
}
