import type { RequestListener } from 'node:http';
import { leastTime } from '../../examples/sync/leastTime.js';
import { PAUSE_HEADER, startServer } from '../../examples/sync/server.js';
import { serve } from '../../examples/support/serve.js';
import { run, startExample } from '../support/programs.js';
import { upTo } from '../support/record.js';

const figures = (line: string) => line.match(/[\d.]+/g)!.map(Number);

it('syncs or reports every record, within the quota and outside both kinds of pause', async () => {
  const { status, lines, stderr } = await startExample('sync', '--records', '60').ended;
  expect(lines.slice(1, 3).sort()).toEqual([
    'failed: customers/13 (HTTP 422)',
    'failed: orders/7 (HTTP 503)',
  ]);
  expect([status, stderr, ...lines.slice(3)]).toEqual([
    0,
    '',
    'client: 118 synced, 2 failed, 0 left',
    expect.stringMatching(
      /^server: 118 stored, 13[5-7] requests, 2 pauses, 0 over quota, 0 during a pause that the client had heard of$/,
    ),
    expect.stringMatching(/^took \d+ ms, [\d.]+× the least possible, \d+ ms$/),
  ]);
});

it('on Ctrl-C finishes what runs, and lists the rest', async () => {
  const example = startExample('sync', '--records', '2000');
  await example.printed(/failed: /);
  example.child.kill('SIGINT');
  const { status, lines, stderr } = await example.ended;
  const [[stored, , , ...faults], [synced, failed, left]] = [figures(lines.pop()!), figures(lines.pop()!)];
  const listed = lines.filter((line) => /^not (started|retried): /.test(line));
  expect([status, stderr, faults]).toEqual([130, '', [0, 0]]);
  // A request that was cut off would be stored, and not synced.
  expect([stored, synced + failed + left, new Set(listed).size]).toEqual([synced, 4000, left]);
  expect(listed).toEqual(expect.arrayContaining(['not started: customers/2000', 'not started: orders/2000']));
});

it('refuses a bad number of records', async () => {
  const { status, stderr } = await startExample('sync', '--records', '0').ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Usage: .*--records must be .* got "0"\)\n$/)]);
});

describe('against a server that', () => {
  async function syncTo(records: number, listener: RequestListener) {
    const server = await serve(listener);
    const program = `import { Probe } from 'rxjs-barrier';
      import { Client } from './build/examples/sync/client.js';
      import { sync } from './build/examples/sync/pipeline.js';
      const table = { records: Array.from({ length: ${records} }, (_, n) => n), probe: new Probe('table') };
      sync(new Client('${server.origin}'), [table]).subscribe(({ failure }) => console.log(failure ?? 'synced'));`;
    return (await run(process.execPath, ['--input-type=module', '-e', program]).finally(server.close))
      .trim()
      .split('\n');
  }

  it('sends a PUT to its login page, reports a failure', async () => {
    const outcomes = await syncTo(1, ({ url }, response) =>
      response.writeHead(url === '/login' ? 200 : 303, { location: '/login' }).end(),
    );
    expect(outcomes).toEqual(['HTTP 303']);
  });

  it('has moved every record, follows within the quota', async () => {
    const times: number[] = [];
    const outcomes = await syncTo(60, ({ url, method }, response) => {
      times.push(performance.now());
      response
        .writeHead(!url!.startsWith('/new') ? 308 : method === 'PUT' ? 204 : 405, { location: `/new${url}` })
        .end();
    });
    expect([outcomes, times.length]).toEqual([Array(60).fill('synced'), 120]);
    expect(Math.min(...times.slice(40).map((time, index) => time - times[index]))).toBeGreaterThanOrEqual(
      498,
    );
  });

  it('gives large answers, uses its connections again', async () => {
    const sockets = new Set<unknown>();
    const body = Buffer.alloc(500_000);
    const outcomes = await syncTo(160, ({ socket }, response) => (sockets.add(socket), response.end(body)));
    expect(outcomes).toEqual(Array(160).fill('synced'));
    // No more than run at once, and the few that fetch opens while it takes one back.
    expect(sockets.size).toBeLessThanOrEqual(50);
  });
});

describe('the server', () => {
  async function answersTo(limit: number, requests: number, echoesPause: boolean) {
    const server = await startServer({ limit, interval: 3_600_000 });
    const headers: Record<string, string> = echoesPause
      ? { [PAUSE_HEADER]: `${Date.now() + 3_600_000}` }
      : {};
    const put = () => fetch(`${server.origin}/orders/1`, { method: 'PUT', headers });
    const answers = await Promise.all(upTo(requests).map(put)).finally(server.close);
    return { answers, statuses: answers.map(({ status }) => status).sort(), ...server.counts };
  }

  it('counts and refuses a request over its quota', async () => {
    const expected = { statuses: [204, 204, 429], overQuota: 1, duringPause: 0 };
    expect(await answersTo(2, 3, false)).toMatchObject(expected);
  });

  it('counts and refuses a request from a client that knows of a pause', async () => {
    expect(await answersTo(2, 1, true)).toMatchObject({ statuses: [429], overQuota: 0, duringPause: 1 });
  });

  it('asks for a pause in seconds, and for one until a date', async () => {
    const { answers } = await answersTo(120, 120, false);
    const asked = answers.flatMap(({ headers }) => headers.get('retry-after') ?? []).sort();
    expect(asked).toEqual(['1', expect.stringMatching(/ GMT$/)]);
  });
});

it.each([
  ['the quota', 'a b c d e', 0, 210],
  ['a retry, which follows its answer', 'a a', 0, 20],
  ['a pause that outlasts the window', 'a b c', 300, 320],
  ['no pause that ends within the window', 'a b c', 50, 110],
  ['no pause that had not been heard of', 'a b', 300, 10],
])('the least time counts %s', (_what, paths, firstPause, least) => {
  const log = paths
    .split(' ')
    .map((path, index) => ({ path, arrivedAt: 9999 * index, delay: 10, pause: index ? 0 : firstPause }));
  expect(leastTime(log, { limit: 2, interval: 100 })).toBe(least);
});
