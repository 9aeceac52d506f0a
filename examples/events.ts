// npm run example:events [-- --stuck]: writes an endless stream of events, 30 at a time and one at a time per
// account, and stops after 300. With --stuck, one write never ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { DrainTimeoutError, fanOut, pull } from 'rxjs-barrier';
import { readCommandLine } from './support/commandLine.js';

interface Deposit {
  id: number;
  account: number;
}

const ACCOUNTS = 40;
const STOP_AFTER = 300;
const { values } = readCommandLine({
  usage: 'Usage: npm run example:events -- [--stuck]',
  options: { stuck: { type: 'boolean' } },
});
const stuckId = values.stuck ? 250 : undefined;
const balances = new Array<number>(ACCOUNTS).fill(0);
const shutdown = new AbortController();
const count = { read: 0, written: 0, writing: 0, mostAtOnce: 0 };

function* deposits(): Generator<Deposit> {
  // Pairs share an account, so without the key they would be written at the same time.
  for (;;) yield { id: count.read, account: (count.read++ >> 1) % ACCOUNTS };
}

// Reads, waits, then writes: two at once on one account would lose a deposit.
async function write({ id, account }: Deposit, signal: AbortSignal): Promise<void> {
  count.mostAtOnce = Math.max(count.mostAtOnce, ++count.writing);
  const balance = balances[account];
  await sleep(id === stuckId ? 3_600_000 : 5, undefined, { signal });
  balances[account] = balance + 1;
  count.writing--;
}

function summarise(ending: string): void {
  const total = balances.reduce((a, b) => a + b);
  console.log(
    `read ${count.read}, wrote ${count.written}, balances total ${total}, at most ${count.mostAtOnce} at once`,
  );
  console.log(ending);
}

pull(deposits())
  .pipe(
    fanOut((deposit, _index, job) => write(deposit, job.signal), {
      concurrency: 30,
      key: (deposit) => deposit.account,
      capacity: 60,
      stop: shutdown.signal,
      grace: 1000,
      onDrop: ({ id, account }, reason) => console.log(`event ${id} of account ${account}: ${reason}`),
    }),
  )
  .subscribe({
    next: () => {
      if (++count.written === STOP_AFTER) shutdown.abort();
    },
    complete: () => summarise('drained'),
    error: (error: unknown) => {
      if (!(error instanceof DrainTimeoutError)) throw error;
      summarise(`gave up, and abandoned ${error.abandoned}`);
      process.exitCode = 1;
    },
  });
