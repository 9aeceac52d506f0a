import { Redis } from 'ioredis';
import { createClient } from 'redis';

const ignore = () => {};

/** Each client with its default settings, connected. `options` are the client's own. */
export const clients = {
  async ioredis(url, options = {}) {
    const client = new Redis(url, options).on('error', ignore);
    await new Promise((resolve) => client.once('ready', resolve));
    return client;
  },
  redis: (url, options) =>
    createClient({ url, ...options })
      .on('error', ignore)
      .connect(),
};

export const disconnect = (client) =>
  client.evalSha ? client.isOpen && client.destroy() : client.disconnect();
