// The packed package in Firefox, bundled as for production. Playwright drives only a Firefox of its own making.
import { buildSync } from 'esbuild';
import puppeteer, { type Browser, type Page } from 'puppeteer-core';
import { findBrowser } from '../e2e/browser.js';
import { expectedOfScenes } from './expected.js';
import { useProject } from './project.js';

const project = useProject();
const unhandled: unknown[] = [];
let browser: Browser;
let page: Page;

beforeAll(async () => {
  const file = await project.write('page', `export { playScene } from './scenes.js';`);
  const { outputFiles } = buildSync({
    entryPoints: [file],
    absWorkingDir: project.folder,
    bundle: true,
    minify: true,
    globalName: 'scenes',
    write: false,
  });
  const executablePath = findBrowser('FIREFOX', ['firefox', 'firefox-esr']);
  browser = await puppeteer.launch({ browser: 'firefox', executablePath });
  page = await browser.newPage();
  page.on('pageerror', (error) => unhandled.push(error));
  await page.goto(project.serve((_, response) => response.setHeader('Content-Type', 'text/html').end()));
  await page.addScriptTag({ content: outputFiles[0].text });
});

afterAll(() => browser?.close());

it.each(expectedOfScenes)('%s', async (scene, expected) => {
  expect(await page.evaluate(`scenes.playScene('${scene}', '${project.control()}')`)).toEqual(expected);
  expect(unhandled.splice(0)).toEqual([]);
});
