import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root, start, startExample, temporaryFolders } from '../support/programs.js';
import { upTo } from '../support/record.js';

const newFolder = temporaryFolders();
const sha256 = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');
const columns = (line: string) => /^(\w{64}) +(\d+) +(\d+) {2}(.*)$/.exec(line)!.slice(1);

function folderWith(files: Record<string, string | Buffer>) {
  const folder = newFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

it('prints the digest, sizes and path of every file, then a summary', async () => {
  const files = {
    empty: '',
    'a b/-dash': 'text '.repeat(1000),
    'a b/deep/er/größe 😀': randomBytes(300_000),
    ...Object.fromEntries(upTo(100).map((n) => [`many/${n}`, String(n)])),
  };
  const folder = folderWith(files);
  const { status, lines, stderr } = await startExample('checksums', folder).ended;
  const expected = Object.entries(files).map(([name, content]) => [
    sha256(content),
    `${content.length}`,
    `${gzipSync(content).length}`,
    join(folder, name),
  ]);
  const total = (column: number) => expected.reduce((sum, row) => sum + Number(row[column]), 0);
  expect(lines.pop()).toBe(`103 files, ${total(1)} bytes, ${total(2)} gzipped`);
  expect(lines.map(columns).sort()).toEqual(expected.sort());
  expect([status, stderr]).toEqual([0, '']);
});

it("reads the project's src by default", async () => {
  const count = readdirSync(join(root, 'src'), { recursive: true }).filter((name) =>
    name.toString().endsWith('.ts'),
  ).length;
  expect((await startExample('checksums').ended).lines.at(-1)).toMatch(new RegExp(`^${count} files`));
});

it('keeps odd names on one line, and skips links that loop', async () => {
  const folder = folderWith({ 'two\nlines': 'a', '\x1b[2Jback\\slash': 'b' });
  symlinkSync(folder, join(folder, 'loop'));
  symlinkSync('self', join(folder, 'self'));
  const { status, lines } = await startExample('checksums', folder).ended;
  expect(lines.pop()).toMatch(/^2 files.*; 2 links or special files skipped$/);
  expect(lines.map((line) => columns(line)[3].slice(folder.length + 1))).toEqual([
    '\\x1b[2Jback\\\\slash',
    'two\\x0alines',
  ]);
  expect(status).toBe(0);
});

it('is content with an empty folder', async () => {
  expect(await startExample('checksums', newFolder()).ended).toMatchObject({
    status: 0,
    stdout: '0 files, 0 bytes, 0 gzipped\n',
  });
});

it.each([
  ['missing', 'no such file or directory'],
  ['package.json', 'not a directory'],
])('refuses %s in one line', async (path, why) => {
  expect(await startExample('checksums', path).ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: `Cannot read the folder "${path}": ${why}\n`,
  });
});

it.each([[['--help']], [['src', 'docs']]])('answers %j with its usage', async (args) => {
  expect(await startExample('checksums', ...args).ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: 'Usage: npm start -- [one folder]\n',
  });
});

it('shows progress on a terminal', async () => {
  const asTerminal = ['--import', 'data:text/javascript,process.stderr.isTTY=true'];
  const { stderr } = await start(process.execPath, [
    ...asTerminal,
    'build/examples/checksums.js',
    folderWith({ a: '', b: '' }),
  ]).ended;
  expect(stderr).toContain('\r\x1b[K2 of 2 files');
  expect(stderr.endsWith('\r\x1b[K')).toBe(true);
});

it('on Ctrl-C prints what it had begun, and exits', async () => {
  const content = randomBytes(20_000);
  const program = startExample(
    'checksums',
    folderWith(Object.fromEntries(upTo(5000).map((n) => [n, content]))),
  );
  await program.printed(/\n/);
  program.child.kill('SIGINT');
  const { status, lines, stderr } = await program.ended;
  const summary = lines.pop();
  expect(summary).toMatch(new RegExp(`^${lines.length} files.*; interrupted`));
  expect(lines.length).toBeLessThan(5000);
  expect([status, stderr, new Set(lines.map((line) => columns(line)[0]))]).toEqual([
    130,
    '',
    new Set([sha256(content)]),
  ]);
});
