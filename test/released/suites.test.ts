// The tests of release 1.0, as they were, on today's package.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { start, temporaryFolders } from '../support/programs.js';
import { corrections, NOT_PUBLIC, type Correction } from './corrections.js';
import { buildOnToday } from './release.js';

const newFolder = temporaryFolders();
const folder = newFolder();
beforeAll(() => buildOnToday(folder, newFolder()));

const node = (...args: string[]) => start(process.execPath, args, { cwd: folder, mayWarn: true }).ended;

interface Failure {
  /** The test's file and title. */
  name: string;
  message: string;
}

/** Each failure must be one of the corrections, and each of those must still be needed. */
function expectOnly(expected: Correction[], failures: Failure[]) {
  const explains = ({ test, saying = /^/ }: Correction, { name, message }: Failure) =>
    test.test(name) && saying.test(stripVTControlCharacters(message));
  expect({
    unexplained: failures.filter((failure) => !expected.some((each) => explains(each, failure))),
    needless: expected.filter((each) => !failures.some((failure) => explains(each, failure))),
  }).toEqual({ unexplained: [], needless: [] });
}

it('its tests and examples compile', async () => {
  const { lines } = await node(require.resolve('typescript/bin/tsc'));
  expectOnly(
    corrections.types,
    lines.map((line) => ({ name: line, message: line })),
  );
});

interface JestReport {
  numPassedTests: number;
  testResults: {
    name: string;
    status: string;
    message: string;
    assertionResults: { fullName: string; status: string; failureMessages: string[] }[];
  }[];
}

it('its Jest tests pass', async () => {
  const ignored = ['/node_modules/', '/test/e2e/', ...NOT_PUBLIC].flatMap((path) => [
    '--testPathIgnorePatterns',
    path,
  ]);
  const output = ['--json', '--outputFile', 'report.json'];
  await node(require.resolve('jest/bin/jest'), '-c', 'config/jest.config.js', ...output, ...ignored);
  const report: JestReport = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  const failures = report.testResults.flatMap(({ name, status, message, assertionResults }) => {
    const file = relative(folder, name);
    const failed = assertionResults
      .filter((test) => test.status === 'failed')
      .map(({ fullName, failureMessages }) => ({
        name: `${file}: ${fullName}`,
        message: failureMessages.join(),
      }));
    return failed.length === 0 && status === 'failed' ? [{ name: file, message }] : failed;
  });
  expectOnly(corrections.jest, failures);
  expect(report.numPassedTests).toBeGreaterThan(3000);
});

it('its Redis tests pass', async () => {
  const files = readdirSync(join(folder, 'test/redis'))
    .filter((name) => name.endsWith('.test.js'))
    .map((name) => `test/redis/${name}`);
  const { stdout } = await node('--test', '--test-reporter=tap', '--test-concurrency=1', ...files);
  const failures = Array.from(stdout.matchAll(/^ *not ok \d+ - (.*)\n([^]*?)^ *\.\.\.$/gm))
    .map(([, name, message]) => ({ name, message }))
    .filter(({ message }) => !message.includes("failureType: 'subtestsFailed'"));
  expectOnly(corrections.redis, failures);
  expect(Number(/^# pass (\d+)/m.exec(stdout)![1])).toBeGreaterThan(80);
});
