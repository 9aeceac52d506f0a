import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from './browser.js';
import { warningTextsIn, WARNING_TEXTS } from './warningTexts.js';

const example = join(__dirname, '../../examples/angular');
// Minutes of the server's slow reading, so such an upload can only end by being cancelled.
const ENDLESS = 2 ** 30;

let browser: Browser;
let folder: string;
let server: ChildProcess;
let origin: string;
let page: Page;
let faults: string[];

beforeAll(async () => {
  browser = await launchChromium();
  folder = mkdtempSync(join(tmpdir(), 'uploads-'));
  await promisify(execFile)(process.execPath, ['scripts/build.js'], { cwd: example });
}, 900_000);

afterAll(async () => {
  await browser?.close();
  if (folder) rmSync(folder, { recursive: true });
});

beforeEach(async () => {
  faults = [];
  server = spawn(process.execPath, ['dist/server/server.mjs'], {
    cwd: example,
    env: { ...process.env, PORT: '0' },
  });
  server.stderr!.on('data', (text) => faults.push(`server: ${text}`));
  const [greeting] = await once(server.stdout!, 'data');
  origin = /http:\S+/.exec(String(greeting))![0];
  page = await browser.newPage();
  page.on('pageerror', (error) => faults.push(`page: ${error}`));
  page.on('console', (message) => {
    // The browser also logs the 404s, 429s and 503s that the server sends on purpose.
    const isMeant = /503|429/.test(message.text()) || message.location().url.includes('/api/records/');
    if (message.type() === 'error' && !isMeant) faults.push(`page: ${message.text()}`);
  });
});

afterEach(async () => {
  server?.kill();
  await page?.close();
  expect(faults).toEqual([]);
});

const button = (name: string) => page.getByRole('button', { name, exact: true });
const status = (text: string) => page.getByRole('status').getByText(text).waitFor();
const values = () => page.locator('app-widget p').allTextContents();
const uploads = () => page.locator('li span').allTextContents();
const metric = (id: string) => fetch(`${origin}api/metrics/${id}`);
const count = async (id: string) => Number(await (await metric(id)).text());

async function eventually(check: () => Promise<void>) {
  const deadline = Date.now() + 30_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await page.waitForTimeout(50);
    }
  }
}

async function open() {
  await page.goto(origin);
  // Hydration takes this attribute off.
  await page.locator('app-root:not([ngh])').waitFor();
  await status('Idle');
}

async function addFiles(sizes: Record<string, number>) {
  const paths = Object.entries(sizes).map(([name, size]) => {
    const path = join(folder, name);
    writeFileSync(path, '');
    truncateSync(path, size);
    return path;
  });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Add files').press('Enter')]);
  await chooser.setFiles(paths);
}

/** Uploads one small file, and refreshes until only the slowest widget is still loading. */
async function refreshAllButSlowest() {
  await open();
  await addFiles({ 'small.txt': 1234 });
  await page.locator('li .done').waitFor();
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/bytes', (route) => released.then(() => route.continue()));
  const answers = ['completed', 'aborted'].map((id) => page.waitForResponse(`**/${id}`));
  await Promise.all([...answers, button('Refresh').press('Enter')]);
  // Time for a widget that did not wait to show its value.
  await page.waitForTimeout(300);
  await status('Working…');
  expect(await values()).toEqual(['0', '0', '0']);
  return release;
}

it('renders on the server only when the work is done, a retry pause included', async () => {
  // So the render meets a 503, and then has no request open: only the WaitGroup holds it.
  expect([(await metric('bytes')).status, (await metric('bytes')).status]).toEqual([503, 200]);
  await fetch(`${origin}api/uploads`, { method: 'PUT', body: 'x'.repeat(4321) });
  await page.close();
  page = await browser.newPage({ javaScriptEnabled: false });
  await page.goto(origin);
  expect(await values()).toEqual(['1', '0', '4,321']);
  expect(await page.getByRole('status').textContent()).toBe('Idle');
});

it('takes over the rendered page without loading its figures again', async () => {
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  await open();
  expect(await values()).toEqual(['0', '0', '0']);
  expect(requests.filter((url) => url.includes('/api/'))).toEqual([]);
});

it('changes all widgets together', async () => {
  const release = await refreshAllButSlowest();
  release();
  await status('Idle');
  expect(await values()).toEqual(['1', '0', '1,234']);
});

it('stops waiting for a widget that is destroyed, and takes it back later', async () => {
  const release = await refreshAllButSlowest();
  const checkbox = page.getByRole('checkbox', { name: 'Bytes received' });
  await checkbox.press('Space');
  await status('Idle');
  expect(await values()).toEqual(['1', '0']);
  release();
  await checkbox.press('Space');
  await eventually(async () => expect(await values()).toEqual(['1', '0', '1,234']));
});

it('shows progress, and a cancel aborts the request on the server and frees its slot', async () => {
  await open();
  await addFiles({ 'a.bin': ENDLESS, 'b.bin': ENDLESS, 'c.bin': 10, 'd.bin': 10 });
  await eventually(async () => {
    const sent = Number(await page.getByRole('progressbar', { name: 'a.bin' }).getAttribute('value'));
    expect(sent).toBeGreaterThan(0);
    expect(sent).toBeLessThan(1);
  });
  expect(await uploads()).toEqual(['sending', 'sending', 'queued', 'queued']);
  expect(await count('aborted')).toBe(0);

  await button('Cancel c.bin').press('Enter');
  await button('Cancel a.bin').press('Enter');
  await eventually(async () => expect(await count('aborted')).toBe(1));
  await eventually(async () =>
    expect(await uploads()).toEqual(['cancelled', 'sending', 'cancelled', 'done']),
  );
  await status('Working…');

  // The focus has stayed on the button that was pressed.
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await status('Idle');
  await eventually(async () => expect(await count('aborted')).toBe(2));
  expect(await count('completed')).toBe(1);
});

it('shows a file name as text, within a narrow screen', async () => {
  const name = `<b>R&D #1 ${'x'.repeat(150)}.txt`;
  await page.setViewportSize({ width: 320, height: 640 });
  await open();
  await page
    .locator('[type=file]')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from('hi') });
  await page.locator('li .done').waitFor();
  expect(await page.locator('li bdi').textContent()).toBe(name);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});

it('pauses, resumes and resizes the uploads', async () => {
  await open();
  await button('Pause').press('Enter');
  await addFiles({ 'a.bin': ENDLESS, 'b.bin': ENDLESS, 'c.bin': ENDLESS, 'd.bin': 10 });
  await page.getByText('Files queued: 4').waitFor();
  // The dashboard is not paused with them.
  await Promise.all([page.waitForResponse('**/completed'), button('Refresh').press('Enter')]);
  await status('Idle');
  expect(await uploads()).toEqual(['queued', 'queued', 'queued', 'queued']);

  const size = page.getByLabel('At a time');
  expect(await size.inputValue()).toBe('2');
  await button('Resume').press('Enter');
  await page.getByText('Files queued: 2').waitFor();
  await size.selectOption('3');
  await page.getByText('Files queued: 1').waitFor();
  await size.selectOption('1');
  for (const name of ['a.bin', 'b.bin']) await button(`Cancel ${name}`).press('Enter');
  await eventually(async () =>
    expect(await uploads()).toEqual(['cancelled', 'cancelled', 'sending', 'queued']),
  );
  await button('Cancel c.bin').press('Enter');
  await page.locator('li .done').waitFor();
});

it('sends nothing for as long as a 429 asks, and then the figures before the refused upload', async () => {
  await page.clock.install();
  await open();
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url().replace(/.*[/=]/, '')));
  // The server refuses every sixth upload.
  for (let sent = 0; sent < 5; sent++) await fetch(`${origin}api/uploads`, { method: 'PUT', body: 'x' });
  // The page's clock is stopped, so that a slow machine cannot miss the pause.
  await page.clock.pauseAt(Date.now() + 60_000);
  await addFiles({ 'refused.bin': 4000 });
  let elapsed = 0;
  // Angular renders on a timer, so each look takes 1 ms.
  const waiting = (count: number) =>
    eventually(async () => {
      await page.clock.runFor(1);
      elapsed++;
      expect(await page.locator('.waiting').textContent()).toBe(`Requests waiting: ${count}`);
    });
  await waiting(1);
  const countdown = () => page.getByRole('timer').allTextContents();
  expect(await countdown()).toEqual(['The server is busy. Sending again in 2 s.']);
  await button('Refresh').press('Enter');
  await waiting(4);
  await page.clock.runFor(1999 - elapsed);
  await page.waitForTimeout(200);
  expect(requests).toEqual(['refused.bin']);
  expect(await countdown()).toEqual(['The server is busy. Sending again in 1 s.']);

  await page.clock.resume();
  await page.locator('li .done').waitFor();
  expect(requests.slice(1, 5)).toEqual(['completed', 'aborted', 'bytes', 'refused.bin']);
  expect(await count('completed')).toBe(6);
  await page.getByRole('timer').waitFor({ state: 'detached' });
});

describe('rows that each ask for their own account', () => {
  function watchBatches() {
    const batches: number[][] = [];
    page.on('request', (request) => {
      const ids = new URL(request.url()).searchParams.get('ids');
      if (ids) batches.push(ids.split(',').map(Number));
    });
    return batches;
  }
  const rows = () => page.locator('app-account-row');
  const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

  it('make 2 requests for 200', async () => {
    await open();
    const batches = watchBatches();
    await button('Show 200').press('Enter');
    await eventually(async () =>
      expect((await rows().allInnerTexts()).map((text) => text.trim())).toEqual(
        upTo(200).map((id) => `Account ${id}: ${(id * 7919) % 1000}`),
      ),
    );
    expect(batches).toEqual([upTo(100), upTo(200).slice(100)]);
  });

  it('leave out those that are destroyed before the batch leaves', async () => {
    await page.clock.install();
    await open();
    const batches = watchBatches();
    await page.clock.pauseAt(Date.now() + 60_000);
    for (const count of [30, 20]) {
      await button(`Show ${count}`).press('Enter');
      // Angular renders on a timer.
      await eventually(async () => (await page.clock.runFor(1), expect(await rows().count()).toBe(count)));
    }
    await page.clock.resume();
    await rows().getByText('Account 20: 380').waitFor();
    expect(batches).toEqual([upTo(20)]);
  });
});

it('loads a list in order, keeps what is done at a cancel, and loads all of it the next time', async () => {
  await open();
  const rows = page.locator('app-record-list .accounts p');
  await button('Load').press('Enter');
  await rows.nth(2).waitFor();
  await button('Cancel loading').press('Enter');
  await page.locator('app-record-list [aria-disabled=true]').waitFor();
  const kept = await rows.count();
  await page.waitForTimeout(1500);
  expect([await rows.count(), kept < 40]).toEqual([kept, true]);

  await button('Load').press('Enter');
  await rows.nth(39).waitFor();
  expect(await rows.allTextContents()).toEqual(
    Array.from({ length: 40 }, (_, index) => index + 1).map((id) =>
      id % 15 ? `Record ${id}` : `No record ${id}`,
    ),
  );
  expect(await page.getByRole('progressbar', { name: 'Records' }).getAttribute('value')).toBe('40');
});

it('spends no quota on the answers that came with the rendered page', async () => {
  await page.clock.install();
  const stoppedAt = Date.now() + 60_000;
  await page.clock.pauseAt(stoppedAt);
  await page.goto(origin);
  await eventually(
    async () => (
      await page.clock.runFor(1),
      expect(await page.locator('app-root:not([ngh])').count()).toBe(1)
    ),
  );
  // With the clock stopped, the rate allows ten requests in all. Each showing makes two.
  let sent = 0;
  page.on('requestfinished', () => sent++);
  for (let round = 1; round <= 5; round++) {
    await button('Show 200').press('Enter');
    await eventually(async () => (await page.clock.runFor(1), expect(sent).toBe(2 * round)));
    await button('Show 0').press('Enter');
    await eventually(
      async () => (await page.clock.runFor(1), expect(await page.locator('app-account-row').count()).toBe(0)),
    );
  }
  expect(await page.evaluate(() => Date.now())).toBeLessThan(stoppedAt + 1000);
});

it("a development build has the library's warnings, and a production build has them only on the server", async () => {
  const output = join(folder, 'development');
  const flags = ['--optimization=false', `--output-path=${output}`];
  await promisify(execFile)('npx', ['--no', '--', 'ng', 'build', ...flags], { cwd: example });
  const builds = [join(output, 'browser'), join(example, 'dist/server'), join(example, 'dist/browser')];
  expect(builds.map(warningTextsIn)).toEqual([WARNING_TEXTS, WARNING_TEXTS, []]);
}, 600_000);
