// The built site, behind a plain static server and under a path that the build knows nothing of.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { PNG } from 'pngjs';
import sirv from 'sirv';
import { demos } from '../../examples/playground/demos/index.js';
import { pages } from '../support/pages.js';
import { root, run } from '../support/programs.js';
import { launchChromium } from './browser.js';
import { serveWith } from './playgroundServer.js';

const BASE = '/some/where/';
const PHONE = { width: 360, height: 740 };
const folder = join(root, 'build/site');
const server = createServer();
let site: string;
let browser: Browser;
let page: Page;
let faults: string[];

const builtPages = () =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => /(?<!404)\.html$/.test(file));
const open = (path: string) => page.goto(site + path, { waitUntil: 'networkidle' });
const hrefs = (selector: string) =>
  page.locator(selector).evaluateAll((links) => links.map((link) => (link as HTMLAnchorElement).href));

beforeAll(async () => {
  await run('npm', ['run', 'docs:build']);
  const files = sirv(folder, { extensions: ['html'] });
  server.on('request', (request, response) => {
    if (!request.url!.startsWith(BASE)) return response.writeHead(404).end();
    request.url = request.url!.slice(BASE.length - 1);
    files(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  site = `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}`;
  browser = await launchChromium();
}, 300_000);

afterAll(async () => {
  await browser?.close();
  server.close();
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage();
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on(
    'console',
    (message) => message.type() === 'error' && faults.push(`${message.text()} ${message.location().url}`),
  );
  page.on('response', (response) => response.status() >= 400 && faults.push(response.url()));
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

it("has no dead link, and at a phone's width no cut diagram and no page that scrolls sideways", async () => {
  await page.setViewportSize(PHONE);
  const [targets, links] = [new Set<string>(), new Set<string>()];
  let diagrams = 0;
  for (const path of builtPages()) {
    await open(path);
    const seen = await page.evaluate(async () => {
      const images = [...document.images];
      await Promise.all(images.map((image) => Object.assign(image, { loading: 'eager' }).decode()));
      const isCut = (image: HTMLImageElement) => {
        const { left, right, width, height } = image.getBoundingClientRect();
        const stretch = width / height / (image.naturalWidth / image.naturalHeight);
        return left < 0 || right > innerWidth || Math.abs(stretch - 1) > 0.02;
      };
      const inPages = images.filter((image) => image.closest('.vp-doc'));
      return {
        ids: [...document.querySelectorAll('[id]')].map(({ id }) => id),
        diagrams: inPages.length,
        cut: inPages.filter(isCut).map(({ alt }) => alt),
        width: document.documentElement.scrollWidth,
      };
    });
    expect({ path, cut: seen.cut, width: seen.width }).toEqual({ path, cut: [], width: PHONE.width });
    diagrams += seen.diagrams;
    for (const hash of ['', ...seen.ids.map((id) => `#${id}`)]) targets.add(site + path + hash);
    for (const href of await hrefs('a[href]')) links.add(href.replace(/\/(#|$)/, '/index.html$1'));
  }
  const own = [...links].filter((href) => href.startsWith(new URL(site).origin));
  expect(own.filter((href) => !targets.has(href.replace(/#op=\w+$/, '')))).toEqual([]);
  expect(own.length).toBeGreaterThan(builtPages().length);
  expect(diagrams).toBeGreaterThanOrEqual(readdirSync(join(root, 'docs/diagrams')).length);
}, 300_000);

it('lists every page in a sidebar that leads with the jobs', async () => {
  await open('');
  const listed = (await hrefs('.VPSidebar a')).map((href) => href.slice(site.length).replace('.html', '.md'));
  expect(listed.slice(0, 3)).toEqual(['docs/quotas.md', 'docs/import.md', 'docs/crawl.md']);
  expect(listed.sort()).toEqual(pages.slice(1).sort());
});

it('opens the sidebar on a phone, and shows a diagram at its full size when it is tapped', async () => {
  await page.setViewportSize(PHONE);
  await open('');
  await page.locator('[aria-controls=VPSidebarNav]').click();
  await page.locator('.VPSidebar').getByRole('link', { name: 'Pools' }).click();
  await page.waitForURL(`${site}docs/pools.html`);
  const diagram = page.getByAltText(/^Two jobs run at once/);
  await diagram.click();
  expect((await diagram.boundingBox())!.width).toBeGreaterThan(PHONE.width);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
});

it('finds a section by search', async () => {
  await open('docs/time.html');
  await page.getByRole('button', { name: /^Search/ }).click();
  await page.locator('#localsearch-input').fill('DataLoader');
  await page.locator('.result[href*="migrating"]').first().click();
  await page.waitForURL(new RegExp(`^${site}docs/migrating.html#`));
  await page.getByRole('heading', { level: 1, name: /Coming from p-queue/ }).waitFor();
});

it("draws the diagrams in the scheme that the site's switch chooses", async () => {
  await open('');
  const brightness = async () => {
    const { data } = PNG.sync.read(await page.locator('.diagram img').first().screenshot());
    return data.filter((_, index) => index % 4 === 0).reduce((sum, red) => sum + red, 0) / (data.length / 4);
  };
  expect(await brightness()).toBeGreaterThan(200);
  await page.getByRole('switch').filter({ visible: true }).click();
  await page.locator('html.dark').waitFor();
  expect(await brightness()).toBeLessThan(70);
});

it('links each operator to its run in the playground', async () => {
  const linked = builtPages().flatMap((path) =>
    [...readFileSync(join(folder, path), 'utf8').matchAll(/playground\/index.html#op=(\w+)/g)].map(
      ([, name]) => name,
    ),
  );
  expect(linked.sort()).toEqual(Object.keys(demos).sort());

  await open('docs/batches.html');
  await page.locator('#batchcalls + .run a').click();
  await page.getByAltText(/^batchCalls\(/).waitFor();
  await open('playground/');
  await page.getByAltText(/^barrierZip\(/).waitFor();
  await open('docs/time.html');
  await page.locator('.VPNavBar').getByRole('link', { name: 'Playground' }).click();
  await page.getByAltText(/^barrierZip\(/).waitFor();
});

it('is served with its playground by `npm run docs`', async () => {
  const dev = await serveWith(join(root, 'node_modules/vitepress/bin/vitepress.js'), 'dev', 'config/site');
  try {
    // This server's page gets its head, with the icon, only once its script has run.
    await page.route('**/favicon.ico', (route) => route.fulfill({ body: '' }));
    await page.goto(`${dev.url}docs/pools.html`);
    await page.getByAltText(/^Two jobs run at once/).evaluate((image: HTMLImageElement) => image.decode());
    await page.locator('#fanout + .run a').click();
    await page.getByAltText(/^fanOut\(/).waitFor();
    await page.goto(`${dev.url}playground/`);
    await page.getByAltText(/^barrierZip\(/).waitFor();
  } finally {
    dev.stop();
  }
});
