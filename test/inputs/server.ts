import { once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Responses } from './webKinds.js';

/** A server on loopback for the tests of one file, with a new address for each handler. */
export function useServer() {
  const handlers: RequestListener[] = [];
  const server = createServer((request, response) => {
    const handler = handlers[Number(request.url!.slice(1))];
    if (handler) handler(request, response);
    else response.writeHead(404).end();
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => {
    server.closeAllConnections();
    return once(server.close(), 'close');
  });

  const serve = (handler: RequestListener) =>
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/${handlers.push(handler) - 1}`;

  const open = new Map<string, ServerResponse>();
  const responses: Responses = {
    async address() {
      const address = serve((_, response) => {
        open.set(address, response);
        response.on('close', () => open.delete(address));
        response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).write('.');
      });
      return address;
    },
    async tell(address, order, text) {
      const response = open.get(address);
      if (order === 'write') response?.write(text);
      else response?.[order]();
    },
    isClosed: async (address) => !open.has(address),
  };
  return { serve, responses };
}
