// Usage: npm run test:long [-- <seed>]
// The model comparisons at 75 times their usual size, on a new seed unless one is given.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LEAST_CASES = 4e6;
const seed = process.argv[2] ?? String(Date.now() % 2 ** 31);
const folder = mkdtempSync(join(tmpdir(), 'rxjs-barrier-'));
const tally = join(folder, 'tally');
writeFileSync(tally, '');

const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
const { status } = spawnSync(
  process.execPath,
  [jest, '-c', 'config/jest.config.js', '--testTimeout=3600000', '/models/', 'test/peers'],
  {
    stdio: 'inherit',
    env: { ...process.env, PROPERTY_SEED: seed, PROPERTY_SCALE: '75', PROPERTY_TALLY: tally },
  },
);

const cases = readFileSync(tally, 'utf8')
  .split('\n')
  .reduce((sum, line) => sum + Number(line), 0);
rmSync(folder, { recursive: true });
console.log(`${cases.toLocaleString('en')} cases on seed ${seed}`);
if (cases < LEAST_CASES) console.error(`That is fewer than ${LEAST_CASES.toLocaleString('en')}.`);
process.exit(status === 0 && cases >= LEAST_CASES ? 0 : 1);
