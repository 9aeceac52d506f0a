import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { isMetric, receiveUpload, sendAccounts, sendMetric, sendRecord } from './api';
import { assets, render } from './pages';

const HOST = '127.0.0.1';

const server = createServer((request, response) => {
  route(request, response).catch((error: unknown) => {
    // A client that has gone, as after a cancel, is no fault of the server's.
    if (response.destroyed) return;
    console.error(error);
    response.writeHead(500).end();
  });
});
server.listen(Number(process.env['PORT'] ?? 4200), HOST, () => console.log(`Listening on ${origin()}`));

function origin(): URL {
  return new URL(`http://${HOST}:${(server.address() as AddressInfo).port}`);
}

async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const [path, query = ''] = (request.url ?? '/').split('?');
  if (request.method === 'PUT' && path === '/api/uploads') return receiveUpload(request, response);
  if (path === '/api/accounts') return sendAccounts(query, response);
  const [, record] = /^\/api\/records\/(\d{1,3})$/.exec(path) ?? [];
  if (record) return sendRecord(Number(record), response);
  const metric = path.replace(/^\/api\/metrics\//, '');
  if (isMetric(metric)) return sendMetric(metric, response);
  const page = path === '/' ? await render(origin()) : assets.get(path);
  if (page) response.writeHead(200, { 'content-type': `${page.type}; charset=utf-8` }).end(page.body);
  else response.writeHead(404).end();
}
