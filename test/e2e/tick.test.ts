// A browser has no `process.nextTick`, so `maxWait: 'tick'` takes another way there.
import { buildSync } from 'esbuild';
import { expectedOfScenes } from '../runtimes/expected.js';
import { root } from '../support/programs.js';
import { launchChromium } from './browser.js';

it('sends one batch for each level of dependent calls, in Chromium', async () => {
  const { outputFiles } = buildSync({
    entryPoints: ['test/runtimes/scenes.ts'],
    absWorkingDir: root,
    bundle: true,
    globalName: 'scenes',
    write: false,
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    expect(await page.evaluate("scenes.playScene('tick', '')")).toEqual(
      Object.fromEntries(expectedOfScenes).tick,
    );
  } finally {
    await browser.close();
  }
}, 60_000);
