// What real programs meet, beside the matrix.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { request as post, type IncomingMessage } from 'node:http';
import { connect, createServer as createHttp2Server } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import {
  EMPTY,
  firstValueFrom,
  from,
  lastValueFrom,
  map,
  mergeMap,
  NEVER,
  of,
  timer,
  toArray,
  zip,
  type Observable,
  type Subscription,
} from 'rxjs';
import {
  barrierJoin,
  barrierMerge,
  barrierZip,
  barrierZipWith,
  broadcast,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  JobTimeoutError,
  paceStage,
  pull,
  Valve,
} from '../../src/index.js';
import { deferred, dropLog, record, settle, upTo } from '../support/record.js';
import { boom, eventually, pause } from './feed.js';
import { useServer } from './server.js';

const { serve, responses } = useServer();
const all = <T>(result: Observable<T>) => lastValueFrom(result.pipe(toArray()));
const closing = (stream: Readable) => new Promise((resolve) => stream.once('close', resolve));

describe('a web stream', () => {
  const closedEarly = () => new ReadableStream<number>({ start: (c) => (c.enqueue(1), c.close()) });

  it('that has closed with a value in its queue gives it, and completes', async () => {
    const [pulled, zipped] = [closedEarly(), closedEarly()];
    expect(await all(pull(pulled, new Valve()))).toEqual([1]);
    expect(await all(barrierZip([zipped, ['a', 'b']]))).toEqual([[1, 'a']]);
    expect([pulled.locked, zipped.locked]).toEqual([false, false]);
  });

  it('from fetch arrives whole under backpressure', async () => {
    const sent = upTo(100_000).join();
    const { body } = await fetch(serve((_, response) => response.end(sent)));
    const valve = new Valve();
    const chunks = await all(pull(body!, valve).pipe(delayStage(1, { capacity: 1, overflow: valve })));
    expect(chunks.length).toBeGreaterThan(1);
    expect(Buffer.concat(chunks).toString() === sent).toBe(true);
    expect(body!.locked).toBe(false);
  });

  it('gives the value that it has handed over before its error', async () => {
    let controller!: ReadableStreamDefaultController<string>;
    const seen = record(pull(new ReadableStream({ start: (c) => void (controller = c) }), new Valve()));
    controller.enqueue('a');
    controller.error(boom);
    await settle();
    expect([seen.values, seen.error]).toEqual([['a'], boom]);
  });

  it('that fails with undefined fails the result', async () => {
    const valve = new Valve();
    valve.hold();
    const seen = record(pull(new ReadableStream({ start: (c) => c.error() }), valve));
    await settle();
    expect([seen.end, seen.error]).toEqual(['error', undefined]);
  });

  it('gives onDrop the value that was on its way at the unsubscription', async () => {
    const { drops, onDrop } = dropLog();
    pull(closedEarly(), new Valve(), { onDrop }).subscribe().unsubscribe();
    await settle();
    expect(drops).toEqual([[1, 'unsubscribed']]);
  });

  it.each([
    ['rejects', () => Promise.reject(boom)],
    ['never ends', () => new Promise<void>(() => {})],
  ])('is unlocked at once, though its cancel %s', async (_, cancel) => {
    const stream = new ReadableStream({ cancel });
    const seen = record(pull(stream, new Valve()));
    await settle();
    seen.subscription.unsubscribe();
    expect(stream.locked).toBe(false);
    await settle();
    expect(seen.end).toBeUndefined();
  });

  it('that is locked fails a barrier, whose other parties are closed', () => {
    const [before, locked, after] = [new PassThrough(), new ReadableStream(), new PassThrough()];
    locked.getReader();
    expect(record(barrierZip([before, locked, after])).error).toMatchObject({ name: 'TypeError' });
    expect([before.destroyed, locked.locked, after.destroyed]).toEqual([true, true, true]);
  });
});

describe('a server that leaves the body of a request can still answer', () => {
  const reject = () => {
    throw boom;
  };
  const leavers: Record<string, (request: Readable) => Promise<unknown>> = {
    async 'in for await'(request) {
      for await (const chunk of request) if (chunk) reject();
    },
    'at a bad record': (request) => all(pull(request, new Valve()).pipe(map(reject))),
    'while a read is pending': (request) =>
      all(pull(request, new Valve()).pipe(mergeMap(() => timer(5).pipe(map(reject))))),
    async 'before the first read'(request) {
      const valve = new Valve();
      valve.hold();
      pull(request, valve).subscribe().unsubscribe();
      reject();
    },
    'as a party': (request) => all(barrierZip([request, [0, 1]]).pipe(map(reject))),
    'as a job': (request) =>
      all(
        of(request).pipe(
          fanOut((body) => body, { concurrency: 1 }),
          map(reject),
        ),
      ),
  };

  describe.each(Object.entries(leavers))('%s', (_, leave) => {
    it.each(['end', 'write'] as const)('when the client has called %s', async (send) => {
      const address = serve((request, response) => {
        leave(request).catch((error) => response.writeHead(400).end(`${error.message} ${request.destroyed}`));
      });
      const client = post(address, { method: 'POST' });
      client[send]('a bad record\n');
      const [answer] = (await once(client, 'response')) as [IncomingMessage];
      expect([answer.statusCode, await text(answer)]).toEqual([400, 'boom true']);
      client.destroy();
    });

    it('over HTTP/2', async () => {
      const server = createHttp2Server((request, response) => {
        leave(request).catch(() => response.writeHead(400).end());
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const session = connect(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      try {
        const client = session.request({ ':method': 'POST' });
        client.write('a bad record\n');
        expect((await once(client, 'response'))[0][':status']).toBe(400);
      } finally {
        session.destroy();
        server.close();
      }
    });
  });
});

it("a client that leaves the body of a response closes the server's socket", async () => {
  const address = await responses.address();
  const [answer] = (await once(post(address).end(), 'response')) as [IncomingMessage];
  await firstValueFrom(pull(answer, new Valve()));
  expect(await eventually(() => responses.isClosed(address))).toBe(true);
});

it('a stream stays open behind an iterator that was asked to leave it so', async () => {
  const node = new PassThrough({ objectMode: true });
  const web = new ReadableStream<string>({ start: (c) => (c.enqueue('a'), c.enqueue('b')) });
  for (const letter of 'ab') node.write(letter);
  for (const letter of 'ab') {
    for (const input of [node.iterator({ destroyOnReturn: false }), web.values({ preventCancel: true })]) {
      expect(await firstValueFrom(pull(input, new Valve()))).toBe(letter);
    }
    await settle();
  }
  expect([node.destroyed, web.locked]).toEqual([false, false]);
});

describe('what a job returns is closed', () => {
  it('when four fetch bodies time out', async () => {
    const addresses = await Promise.all(upTo(4).map(() => responses.address()));
    const bodies = await Promise.all(addresses.map(async (address) => (await fetch(address)).body!));
    const pool = fanOut((body: ReadableStream) => body, {
      concurrency: 4,
      timeout: 10,
      jobErrors: 'collect',
    });
    await expect(all(from(bodies).pipe(pool))).rejects.toMatchObject({
      errors: Array(4).fill(expect.any(JobTimeoutError)),
    });
    for (const address of addresses) expect(await eventually(() => responses.isClosed(address))).toBe(true);
    expect(bodies.filter(({ locked }) => locked)).toEqual([]);
  });

  it.each(['timeout', 'unsubscription'])(
    'by one call of return(), when an idle iterator meets its %s',
    async (end) => {
      const close = jest.fn(() => new Promise<never>(() => {}));
      const idle = {
        [Symbol.asyncIterator]: () => ({ next: () => new Promise<never>(() => {}), return: close }),
      };
      const seen = record(of(0).pipe(fanOut(() => idle, { concurrency: 1, timeout: 5 })));
      if (end === 'timeout') await eventually(() => seen.end);
      else seen.subscription.unsubscribe();
      expect(seen.error).toEqual(end === 'timeout' ? expect.any(JobTimeoutError) : undefined);
      expect(close).toHaveBeenCalledTimes(1);
    },
  );

  it('when the job has itself ended the subscription', () => {
    const stream = new PassThrough();
    const valve = new Valve();
    const release = valve.hold();
    const seen: { subscription: Subscription } = record(
      pull([0], valve).pipe(fanOut(() => (seen.subscription.unsubscribe(), stream), { concurrency: 1 })),
    );
    release();
    expect(stream.destroyed).toBe(true);
  });

  it("but not when it is a promise's value, which is emitted", async () => {
    const stream = new PassThrough();
    const [value] = await all(of(0).pipe(fanOut(async () => stream, { concurrency: 1 })));
    expect([value === stream, stream.destroyed]).toEqual([true, false]);
  });

  it('before the next attempt starts', async () => {
    const streams: PassThrough[] = [];
    const wereClosed: boolean[] = [];
    const open = () => {
      wereClosed.push(streams.every(({ destroyed }) => destroyed));
      return (streams[streams.length] = new PassThrough());
    };
    await all(
      of(0).pipe(fanOut(open, { concurrency: 1, timeout: 1, retry: { count: 2 }, recover: () => EMPTY })),
    );
    expect(wereClosed).toEqual([true, true, true]);
    expect(streams[2].destroyed).toBe(true);
  });
});

describe('a Node stream', () => {
  it('that gives one value and then fails ends a barrierZip, as it ends a zip', async () => {
    const [ours, theirs] = [new PassThrough({ objectMode: true }), new PassThrough({ objectMode: true })];
    const { drops, onDrop } = dropLog();
    const seen = [record(barrierZip([ours, NEVER], { onDrop })), record(zip(theirs, NEVER))];
    for (const stream of [ours, theirs]) stream.write('a');
    await settle();
    for (const stream of [ours, theirs]) stream.destroy(boom);
    await settle();
    expect(seen.map(({ error }) => error)).toEqual([boom, boom]);
    expect(drops).toEqual([['a', 'error']]);
  });

  const takers: [string, (stream: Readable) => Observable<unknown>][] = [
    ['pull', (stream) => pull(stream, new Valve())],
    ['pull at a shut valve', (stream) => pull(stream, shutValve())],
    ['barrierZip', (stream) => barrierZip({ stream, other: NEVER })],
    ['barrierZipWith', (stream) => NEVER.pipe(barrierZipWith([stream]))],
    ['barrierMerge', (stream) => barrierMerge([stream], { marker: () => undefined, valve: shutValve() })],
    ['barrierJoin', (stream) => barrierJoin([stream, NEVER], { at: Number })],
    ['stop of fanOut', (stop) => NEVER.pipe(fanOut(() => EMPTY, { concurrency: 1, stop }))],
    ['stop of broadcast', (stop) => NEVER.pipe(broadcast([() => EMPTY], { stop }))],
    ['bypass of delayStage', (bypass) => NEVER.pipe(delayStage(1, { bypass }))],
    ['bypass of paceStage', (bypass) => NEVER.pipe(paceStage(1, { bypass }))],
    ['flush', (flush) => NEVER.pipe(generationBuffer(2, { flush }))],
    ['cancel', (cancel) => NEVER.pipe(expireAfter(1, { key: String, cancel }))],
  ];

  function shutValve(): Valve {
    const valve = new Valve();
    valve.hold();
    return valve;
  }

  describe.each(takers)('given to %s', (_, take) => {
    it('that fails between the call and the subscription fails the subscription', async () => {
      const file = createReadStream(`${__filename}.missing`);
      const result = take(file);
      await closing(file);
      await expect(all(result)).rejects.toBe(file.errored);
      expect(file.errored).toMatchObject({ code: 'ENOENT' });
    });

    it('that only emits an error before the subscription fails it, and is destroyed', async () => {
      const stream = new PassThrough();
      const result = take(stream);
      stream.emit('error', boom);
      const seen = record(result);
      await settle();
      expect([seen.error, stream.destroyed]).toEqual([boom, true]);
    });

    it.each(['before', 'after'])(
      'that is destroyed with no error %s the subscription fails it',
      async (when) => {
        const stream = new PassThrough();
        const result = take(stream);
        if (when === 'before') await closing(stream.destroy());
        const values = all(result);
        stream.destroy();
        await expect(values).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
      },
    );
  });

  it('that is destroyed with no error between reads fails, as in for await', async () => {
    const stream = new PassThrough({ objectMode: true });
    const valve = new Valve();
    const pulled = record(pull(stream, valve), () => valve.hold());
    const party = new PassThrough({ objectMode: true });
    const zipped = record(barrierZip([party, NEVER]));
    for (const input of [stream, party]) input.write('a');
    await settle();
    for (const input of [stream, party]) input.destroy();
    await settle();
    const premature = { end: 'error', error: { code: 'ERR_STREAM_PREMATURE_CLOSE' } };
    expect(pulled).toMatchObject({ values: ['a'], ...premature });
    expect(zipped).toMatchObject(premature);
  });

  it('that closes after its last value, between reads, completes', async () => {
    const valve = new Valve();
    const held = deferred<() => void>();
    const stream = new PassThrough({ objectMode: true }).end('a');
    const seen = record(pull(stream, valve), () => held.resolve(valve.hold()));
    const release = await held.promise;
    await pause();
    expect([stream.closed, seen.end]).toEqual([true, undefined]);
    release();
    await settle();
    expect([seen.values, seen.end]).toEqual([['a'], 'complete']);
  });

  it('that does not destroy itself is destroyed at its error', async () => {
    const stream = new Readable({ read() {}, autoDestroy: false });
    const seen = record(pull(stream, shutValve()));
    stream.emit('error', boom);
    expect([seen.error, stream.destroyed]).toEqual([boom, true]);
  });

  it('that fails while it is being closed crashes nothing', async () => {
    const stream = new Readable({ read() {}, destroy: (_, done) => done(boom) });
    const seen = record(of(0).pipe(fanOut(() => stream, { concurrency: 1 })));
    seen.subscription.unsubscribe();
    await closing(stream);
    expect([stream.errored, seen.end]).toEqual([boom, undefined]);
  });

  it('gets one listener, however many calls it is given to', () => {
    const stream = new PassThrough();
    for (let i = 0; i < 20; i++) pull(stream, new Valve());
    expect(stream.listenerCount('error')).toBe(1);
  });
});
