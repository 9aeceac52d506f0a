// Usage: npm run bench:soak
// Long runs under a small heap: 64 MB for the linked ones, and 128 MB for the rest, whose bursts are held whole.
// Exits with an error if the heap grows or a value goes missing.
import { bursts } from './soak/bursts.js';
import { churn } from './soak/churn.js';
import { feeds } from './soak/feeds.js';
import { linked } from './soak/linked.js';
import { pipeline } from './soak/pipeline.js';
import { requests } from './soak/requests.js';
import { tenants } from './soak/tenants.js';
import { withdrawals } from './soak/withdrawals.js';
import { printRow, printTable } from './table.js';

// The compiler's own code and feedback come and go by about this much.
const NOISE = 2 ** 19;

const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);

printTable(['run', 'heap at the start, MB', 'highest', 'at the end', 'account', 'verdict']);
for (const run of process.argv[2] === 'linked'
  ? [linked, tenants, withdrawals, requests]
  : [pipeline, feeds, churn, ...bursts]) {
  const { name, heaps, account, mayPeak } = await run();
  const [first, highest, last] = [heaps[0], Math.max(...heaps), heaps.at(-1)!];
  const isFlat = (mayPeak ? last : highest) <= first + NOISE;
  printRow([name, ...[first, highest, last].map(megabytes), account, isFlat ? 'flat' : 'GREW']);
  if (!isFlat) process.exitCode = 1;
}
