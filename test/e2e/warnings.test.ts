// A Vite project with a mistake in it, which gets the packed package. angular.test.ts does the same for Angular.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPacked } from '../support/packed.js';
import { run, temporaryFolders } from '../support/programs.js';
import { launchChromium } from './browser.js';
import { serveWith, vite } from './playgroundServer.js';
import { warningTextsIn } from './warningTexts.js';

const project = temporaryFolders()();

beforeAll(async () => {
  await installPacked(project);
  writeFileSync(
    join(project, 'index.html'),
    `<!doctype html><script type="module">
      import { Limiter } from 'rxjs-barrier';
      document.title = await new Limiter({ maxConcurrent: 2 }).run(() => 'ran');
    </script>`,
  );
}, 600_000);

// Jest sets NODE_ENV to 'test', from which Vite would take the kind of build.
beforeEach(() => void delete process.env.NODE_ENV);

async function warningsOf(command: 'dev' | 'preview') {
  const [server, browser] = [await serveWith(vite, command, project), await launchChromium()];
  try {
    const [page, warnings] = [await browser.newPage(), [] as string[]];
    page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
    await page.goto(server.url);
    await page.waitForFunction(() => document.title === 'ran');
    return warnings;
  } finally {
    server.stop();
    await browser.close();
  }
}

it("Vite's development server warns in the browser's console", async () => {
  expect(await warningsOf('dev')).toEqual([
    expect.stringContaining('Limiter: "maxConcurrent" is not an option'),
  ]);
});

it('its production bundle runs, and has none of the text', async () => {
  await run(process.execPath, [vite, 'build', project]);
  expect([warningTextsIn(join(project, 'dist')), await warningsOf('preview')]).toEqual([[], []]);
});
