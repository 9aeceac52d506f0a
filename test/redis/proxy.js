import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands between clients and a Redis of the test's own, both on loopback, and spoils what passes when told to. */
export async function startProxy(port) {
  const sockets = new Set();
  const proxy = {
    /** `'away'` refuses connections, and `'silent'` holds everything back. */
    mode: 'open',
    losesMessages: false,
    /** How many replies to scripts are still to be lost, each with its connection. */
    repliesToLose: 0,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    close: () => (proxy.cut(), server.close()),
  };
  const server = createServer({ noDelay: true }, (client) => {
    if (proxy.mode === 'away') return client.destroy();
    const redis = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [socket, other] of [
      [client, redis],
      [redis, client],
    ]) {
      sockets.add(socket);
      socket.on('error', () => {}).on('close', () => (sockets.delete(socket), other.destroy()));
    }
    client.on('data', (bytes) => proxy.mode === 'silent' || redis.write(bytes));
    redis.on('data', (bytes) => {
      if (proxy.repliesToLose > 0 && /"(granted|verdicts)"/.test(bytes))
        return (proxy.repliesToLose--, client.destroy());
      if (!(proxy.losesMessages && /^.3\r\n\$7\r\nmessage\r\n/.test(bytes))) client.write(bytes);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.url = `redis://127.0.0.1:${server.address().port}`;
  return proxy;
}
