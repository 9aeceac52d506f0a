// npm run example:daemon: a pinger drives three workers in step, until SIGTERM or Ctrl-C.
import { setTimeout as sleep } from 'node:timers/promises';
import { interval } from 'rxjs';
import { broadcast, type Job } from 'rxjs-barrier';

const shutdown = new AbortController();
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => shutdown.abort());

function worker(name: string, ms: number): (ping: number, index: number, job: Job) => Promise<string> {
  return async (ping, _index, { signal }) => {
    console.log(`${name} takes ping ${ping}`);
    return sleep(ms, name, { signal });
  };
}

console.log(`running as process ${process.pid}`);
interval(200)
  .pipe(
    broadcast([worker('cache', 40), worker('index', 80), worker('mailer', 120)], {
      // A ping that finds the workers busy waits; further ones would only pile up.
      capacity: 1,
      overflow: 'dropNewest',
      onDrop: (ping, reason) => console.log(`ping ${ping} dropped: ${reason}`),
      stop: shutdown.signal,
      grace: 5000,
    }),
  )
  .subscribe({
    next: (names) => console.log(`answered by ${names.join(', ')}`),
    complete: () => console.log('all workers stopped'),
  });
