import type { ServerResponse } from 'node:http';
import { serve } from '../../examples/support/serve.js';
import { run, startExample } from '../support/programs.js';

const figures = (line: string) => line.match(/\d+/g)!.map(Number);

it('reads every page once, reports the slow and the broken, and keeps to its hosts and their cap', async () => {
  const { status, lines, stderr } = await startExample('crawl', '--pages', '200', '--per-host', '2').ended;
  const [[requests, ...limits], crawler] = [figures(lines.pop()!), lines.pop()];
  const failures = lines.slice(1).map((line) => line.replace(/^failed: http:\/\/127\.0\.0\.1:\d+/, ''));
  expect(failures.sort()).toEqual([
    '/broken (HTTP 500)',
    expect.stringMatching(/^\/cut \(.+\)$/),
    '/missing (HTTP 404)',
    '/slow (too slow)',
  ]);
  // The redirect is read too.
  expect([status, stderr, crawler]).toEqual([0, '', 'crawler: 205 found, 201 read, 4 failed, 0 left']);
  expect(limits).toEqual([2, 0]);
  // Eight pages fail once, and three are tried three times.
  expect(requests).toBeGreaterThanOrEqual(205 + 8 + 6);
});

it('on Ctrl-C lists the pages that it found and did not visit', async () => {
  const example = startExample('crawl', '--pages', '100000');
  await example.printed(/failed: /);
  example.child.kill('SIGINT');
  const { status, lines, stderr } = await example.ended;
  const [found, read, failed, left] = figures(lines.at(-2)!);
  const listed = new Set(lines.filter((line) => line.startsWith('not visited: ')));
  expect([status, stderr, read + failed + left, listed.size]).toEqual([130, '', found, left]);
  expect(left).toBeGreaterThan(0);
});

it('takes a shallow page before a deeper one that was found earlier', async () => {
  const asked: string[] = [];
  const held = new Map<string, ServerResponse>();
  const [a, b] = await Promise.all([0, 1].map(() => serve(({ url }, response) => ask(url!, response))));
  const links: Record<string, string[]> = {
    '/': ['/1', `${b.origin}/late`],
    '/1': ['/2'],
    '/2': ['/3', '/deep'],
    '/late': [`${a.origin}/shallow`, '/found'],
  };
  const answer = (path: string) => {
    const html = (links[path] ?? []).map((href) => `<a href="${href}"></a>`).join('');
    held.get(path)!.writeHead(200, { 'content-type': 'text/html' }).end(html);
  };
  // /3 keeps the first host busy, with /deep in line, until the crawler has read /late.
  function ask(path: string, response: ServerResponse) {
    asked.push(path);
    held.set(path, response);
    if (path === '/found') answer('/3');
    if (path !== '/3' && path !== '/late') answer(path);
    else if (held.has('/3') && held.has('/late')) answer('/late');
  }

  const program = `import { crawl } from './build/examples/crawl/pipeline.js';
    crawl(process.argv.slice(1), { perHost: 1 }).subscribe();`;
  await run(process.execPath, ['--input-type=module', '-e', program, a.origin, b.origin]).finally(() =>
    [a, b].forEach((server) => server.close()),
  );
  expect(asked.slice(-3)).toEqual(['/found', '/shallow', '/deep']);
});

const crawlOf = (...origins: string[]) =>
  run(process.execPath, [
    '--input-type=module',
    '-e',
    `import { crawl } from './build/examples/crawl/pipeline.js';
    crawl(process.argv.slice(1), { perHost: 1 }).subscribe(({ failure }) => failure && console.log(failure));`,
    ...origins,
  ]);

it('pauses just the host that answers 429, for as long as it asks', async () => {
  const asked: [string, number][] = [];
  const [busy, calm] = await Promise.all(
    [0, 1].map(() =>
      serve(({ url }, response) => {
        asked.push([url!, performance.now()]);
        if (url === '/busy' && !asked.slice(0, -1).some(([path]) => path === url))
          return response.writeHead(429, { 'retry-after': '1.5' }).end();
        const hrefs =
          { '/': ['/busy', '/after', `${calm.origin}/1`], '/1': ['/2'], '/2': ['/3'] }[url!] ?? [];
        setTimeout(
          () =>
            response
              .writeHead(200, { 'content-type': 'text/html' })
              .end(hrefs.map((href) => `<a href="${href}">`).join('')),
          30,
        );
      }),
    ),
  );
  expect(
    await crawlOf(busy.origin, calm.origin).finally(() => [busy, calm].forEach(({ close }) => close())),
  ).toBe('');
  const refusedAt = asked.find(([path]) => path === '/busy')![1];
  expect(asked.filter(([, time]) => time > refusedAt + 1490).map(([path]) => path)).toEqual([
    '/busy',
    '/after',
  ]);
  expect(asked).toHaveLength(7);
});

it('retries a 408, and reads types, encodings, redirects and image maps as a browser does', async () => {
  const asked: string[] = [];
  const latin1 = (text: string) => Buffer.from(text, 'latin1');
  const site = await serve(({ url }, response) => {
    asked.push(url!);
    const page = (type: string, body: string | Buffer) =>
      response.writeHead(200, { 'content-type': type }).end(body);
    if (url === '/' && asked.length === 1) return response.writeHead(408).end();
    if (url === '/')
      return page('Text/HTML', '<map><area href="/header"></map><a href="/meta"></a><a href="/moved"></a>');
    if (url === '/header') return page('text/html; charset=iso-8859-1', latin1('<a href="/café?q=é">'));
    if (url === '/meta') return page('text/html', latin1('<meta charset="windows-1252"><a href="/\x80">'));
    if (url === '/moved')
      return response.writeHead(301, { location: Buffer.from('/größe').toString('latin1') }).end();
    page('text/html-like', '<a href="/not-a-page">');
  });
  expect(await crawlOf(site.origin).finally(site.close)).toBe('');
  expect(asked).toEqual([
    '/',
    '/',
    '/header',
    '/meta',
    '/moved',
    '/caf%C3%A9?q=%E9',
    '/%E2%82%AC',
    '/gr%C3%B6%C3%9Fe',
  ]);
});

it('refuses a bad cap', async () => {
  const { status, stderr } = await startExample('crawl', '--per-host', 'x').ended;
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^Usage: .*--per-host must be .* got "x"\)\n$/),
  ]);
});
