// What the examples and the playground of release 1.0 store, opened by today's.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { fromFragment, toFragment } from '../../examples/playground/model/link.js';
import { eventually } from '../inputs/feed.js';
import { open } from '../playground/states.js';
import { root, run, start, temporaryFolders } from '../support/programs.js';
import { upTo } from '../support/record.js';
import { buildRelease } from './release.js';

const newFolder = temporaryFolders();
const release = newFolder();
beforeAll(() => buildRelease(release));

function startIn(checkout: string, folder: string, example: string, ...args: string[]) {
  const program = join(checkout, 'build/examples', `${example}.js`);
  return start(process.execPath, [program, ...args], { env: { INIT_CWD: folder } });
}

it('an import that was killed goes on from its resume point, and stores each record once', async () => {
  const folder = newFolder();
  const records = upTo(100_000).map((n) => `{"n":${n},"name":"größe"}`);
  writeFileSync(join(folder, 'in.jsonl'), records.join('\n'));
  const stored = (name: string) => {
    const [store] = readdirSync(join(folder, 'imported'));
    return readFileSync(join(folder, 'imported', store, name), 'utf8');
  };
  const resumePoint = async () => JSON.parse(stored('resume.json')).line as number;

  const before = startIn(release, folder, 'import', 'in.jsonl');
  expect(await eventually(() => resumePoint().catch(() => 0))).toBe(true);
  before.child.kill('SIGKILL');
  await before.ended;
  const line = await resumePoint();
  expect(line).toBeLessThan(records.length);

  const { status, lines } = await startIn(root, folder, 'import', 'in.jsonl').ended;
  expect([status, lines[0]]).toEqual([0, expect.stringContaining(`resuming after line ${line}`)]);
  expect(stored('records.jsonl').trim().split('\n').sort()).toEqual(
    records.map((text, index) => `{"line":${index + 1},"record":${text}}`).sort(),
  );
});

it('a checkpoint is restored, and gives the same total', async () => {
  const folder = newFolder();
  const before = startIn(release, folder, 'checkpoint');
  await before.printed(/Saved checkpoint 3 /);
  before.child.kill('SIGKILL');
  await before.ended;
  const { id } = JSON.parse(readFileSync(join(folder, 'checkpoint.json'), 'utf8'));
  const [resumed, whole] = await Promise.all([
    startIn(root, folder, 'checkpoint').ended,
    startIn(release, newFolder(), 'checkpoint').ended,
  ]);
  expect(resumed.lines[0]).toMatch(`Restored checkpoint ${id} `);
  expect(resumed.lines.slice(1)).toEqual(whole.lines.slice(id));
});

/** A description begins with the code that the page shows, which may be written in another way today. */
const lanesOf = (descriptions: string[]) => descriptions.map((text) => text.replace(/^.*?\)\. /, '')).join();

const WRITE_LINKS = `
  import fc from 'fast-check';
  import { demos } from './examples/playground/demos/index.js';
  import { toFragment } from './examples/playground/model/link.js';
  import { open, statesOf } from './test/playground/states.js';

  const states = Object.keys(demos).flatMap((name) => fc.sample(statesOf(name), { seed: 1, numRuns: 500 }));
  const saved = states.map((state) => {
    const link = toFragment(state);
    const { showing, problems } = open(link);
    const run = showing ? [showing.ours.description, showing.plain.description] : problems.map(({ field = '' }) => field);
    return { link, run };
  });
  console.log(JSON.stringify(saved));`;

it("the playground's links open with the same fields, and show the same run", async () => {
  const outfile = join(release, 'links.cjs');
  buildSync({
    stdin: { contents: WRITE_LINKS, resolveDir: release },
    bundle: true,
    platform: 'node',
    outfile,
  });
  const saved: { link: string; run: string[] }[] = JSON.parse(await run(process.execPath, [outfile]));
  expect(saved.length).toBeGreaterThan(5000);
  const changed = saved.flatMap(({ link, run: before }) => {
    const { state, notice } = fromFragment(link);
    expect([toFragment(state), notice]).toEqual([link, '']);
    const { showing, problems } = open(link);
    const now = showing
      ? [showing.ours.description, showing.plain.description]
      : problems.map(({ field = '' }) => field);
    // The page now points out what looks like a mistyped time, as in `a 5s`.
    if (problems?.some(({ message }) => message.includes('a space on each side'))) return [];
    // Later retries now take turns at a limiter.
    if (/limiter, retry: { count: (?![01]\b)/.test(before[0])) return [];
    return lanesOf(now) === lanesOf(before) ? [] : [{ link, before, now }];
  });
  expect(changed).toEqual([]);
});
