// What spawning.test.ts shows on fake timers, with real servers, `fetch` and the real clock.
import { lastValueFrom, mergeAll, toArray } from 'rxjs';
import { serve } from '../../../examples/support/serve.js';
import { fanOut, generationBuffer, Limiter, Probe, pull, type FanOutJob } from '../../../src/index.js';
import { eventually, pause } from '../../inputs/feed.js';
import { deferred, upTo } from '../../support/record.js';

it('a crawl of three hosts stops asking at a stalled sink, and reads every page once it goes on', async () => {
  let requests = 0;
  const hosts = await Promise.all(
    upTo(3).map(() =>
      serve(({ url }, response) => {
        requests++;
        const page = Number(url!.slice(1));
        response.end(JSON.stringify([2 * page + 1, 2 * page + 2].filter((link) => link < 200)));
      }),
    ),
  );
  const hostOf = (page: number) => hosts[page % 3].origin;
  const visit = async (page: number, _index: number, job: FanOutJob<number>) => {
    const response = await fetch(`${hostOf(page)}/${page}`, job);
    for (const link of (await response.json()) as number[]) job.spawn(link);
    return page;
  };
  const limiter = new Limiter({ concurrency: 4, perKey: { concurrency: 2 } });
  const [probe, disk] = [new Probe('crawl'), deferred()];
  const written = lastValueFrom(
    pull([0]).pipe(
      fanOut(visit, { concurrency: Infinity, limiter, limiterKey: hostOf, probe }),
      generationBuffer(10),
      fanOut(({ values }) => disk.promise.then(() => values), { concurrency: 1, capacity: 1 }),
      mergeAll(),
      toArray(),
    ),
  );
  try {
    expect(await eventually(() => requests >= 20 && probe.read().running === 0)).toBe(true);
    await pause(50);
    // Two batches at the sink, the three jobs beside the one that filled it, and one for each host at the limiter.
    expect(requests).toBeLessThanOrEqual(20 + 3 + 3);
    expect(probe.read().waitsFor).toBe('room in what follows it');

    disk.resolve();
    expect((await written).sort((a, b) => a - b)).toEqual(upTo(200));
    expect(requests).toBe(200);
  } finally {
    for (const { close } of hosts) close();
  }
});
