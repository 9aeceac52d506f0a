import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request as post, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import {
  connect as connectHttp2,
  createServer as createHttp2Server,
  type ServerHttp2Stream,
} from 'node:http2';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { constants, createGunzip, createGzip } from 'node:zlib';
import { deferred } from '../support/record.js';
import { boom, eventually, type Feed, type Kind } from './feed.js';
import { webFeed } from './webKinds.js';

function asyncGenerator(): Feed {
  const orders: unknown[] = [];
  let ordered = deferred();
  const order = (next: unknown) => (orders.push(next), ordered.resolve());
  const input = (async function* () {
    for (;;) {
      if (orders.length === 0) await (ordered = deferred()).promise;
      const next = orders.shift();
      if (next === boom) throw boom;
      if (next === undefined) return;
      yield next;
    }
  })();
  return {
    input,
    send: order,
    end: () => order(undefined),
    fail: () => order(boom),
    ownError: () => boom,
    // Its `return()` waits behind the read in flight, which one of these answers. An open one would give the other.
    isLetGo: async () => (order('y'), order('z'), (await input.next()).done === true),
  };
}

function nodeStream(stream: PassThrough): Feed {
  return {
    input: stream,
    send: (letter) => stream.write(letter),
    end: () => stream.end(),
    fail: () => stream.destroy(boom),
    ownError: () => boom,
    isLetGo: () => stream.closed,
  };
}

async function requestBody(serve: (handler: RequestListener) => string): Promise<Feed> {
  const received = deferred<[IncomingMessage, ServerResponse]>();
  const address = serve((...both) => received.resolve(both));
  const client = post(address, { method: 'POST' });
  const status = once(client, 'response').then(([{ statusCode }]) => statusCode, String);
  client.flushHeaders();
  const [request, response] = await received.promise;
  const { socket } = request;
  let hasLeft = false;
  return {
    input: request,
    send: (letter) => client.write(letter),
    end: () => client.end(),
    fail: () => ((hasLeft = true), client.destroy()),
    ownError: () => request.errored,
    // The socket is the server's, which must still be able to answer on it.
    async isLetGo() {
      if (!request.destroyed) return false;
      if (hasLeft) return socket.destroyed;
      if (!response.headersSent) response.writeHead(400).end();
      const isAnswered = (await status) === 400;
      client.destroy();
      return isAnswered;
    },
  };
}

function childOutput(): Feed {
  const child = spawn('cat', { stdio: ['pipe', 'pipe', 'ignore'] });
  const { stdin, stdout } = child;
  stdin.on('error', () => {});
  stdout.on('close', () => child.kill());
  return {
    input: stdout,
    send: (letter) => stdin.write(letter),
    end: () => (stdin.end(), once(child, 'exit')),
    fail: () => stdout.destroy(boom),
    ownError: () => boom,
    isLetGo: () => stdout.destroyed,
  };
}

async function portOf(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

async function socket(): Promise<Feed> {
  const server = createServer();
  const input = connect(await portOf(server), '127.0.0.1');
  const [[peer]] = (await Promise.all([once(server, 'connection'), once(input, 'connect')])) as [
    Socket[],
    unknown,
  ];
  server.close();
  peer.on('error', () => {}).resume();
  return {
    input,
    send: (letter) => peer.write(letter),
    end: () => peer.end(),
    // A reset that comes together with data can be reported as a plain end.
    fail: () => eventually(() => input.bytesRead === peer.bytesWritten).then(() => peer.resetAndDestroy()),
    ownError: () => input.errored,
    isLetGo: () => input.destroyed && peer.destroyed,
  };
}

async function http2Request(): Promise<Feed> {
  const server = createHttp2Server();
  const session = connectHttp2(`http://127.0.0.1:${await portOf(server)}`).on('error', () => {});
  const client = session
    .request({ ':method': 'POST' })
    .on('error', () => {})
    .resume();
  const [input] = (await once(server, 'stream')) as [ServerHttp2Stream];
  // Answered early, so that the request's end also closes the stream, which Node then resumes if it is unread.
  input.respond();
  await once(client, 'response');
  server.close();
  input.on('close', () => session.destroy());
  return {
    input,
    send: (letter) => client.write(letter),
    end: () => (client.end(), input.end()),
    fail: () => input.destroy(boom),
    ownError: () => boom,
    isLetGo: () => input.destroyed,
  };
}

function gunzip(): Feed {
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
  const input = gzip.pipe(createGunzip());
  return { ...nodeStream(input), send: (letter) => gzip.write(letter), end: () => gzip.end() };
}

export function nodeKinds(serve: (handler: RequestListener) => string): Kind[] {
  return [
    { name: 'an async generator', givesText: true, failsAtRead: true, open: asyncGenerator },
    { name: 'a Node stream', open: () => nodeStream(new PassThrough()) },
    {
      name: 'a Node stream of objects',
      givesText: true,
      open: () => nodeStream(new PassThrough({ objectMode: true })),
    },
    {
      name: 'a Node stream that is already flowing',
      flows: true,
      open: () => nodeStream(new PassThrough().on('data', () => {})),
    },
    { name: "a child process's output", flows: true, open: childOutput },
    { name: 'a socket', open: socket },
    { name: 'an HTTP/2 request', open: http2Request },
    { name: 'a zlib stream', open: gunzip },
    { name: 'a request body', open: () => requestBody(serve) },
    {
      name: 'a web stream from Readable.toWeb',
      open() {
        const stream = new PassThrough();
        return webFeed(Readable.toWeb(stream) as ReadableStream, nodeStream(stream));
      },
    },
  ];
}
