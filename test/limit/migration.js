// Each row of docs/migrating.md that claims an equivalent or a difference, beside the real peer, on the real clock.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import Bottleneck from 'bottleneck';
import DataLoader from 'dataloader';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import pRetry from 'p-retry';
import { firstValueFrom, from, lastValueFrom, of, Subject, toArray } from 'rxjs';
import { batchCalls, fanOut, Limiter, pull, WaitGroup } from 'rxjs-barrier';

const never = () => new Promise(() => {});
const fail = () => Promise.reject(new Error('failed'));
const pooled = (values, work, options) =>
  lastValueFrom(from(values).pipe(fanOut(work, { concurrency: 1, ...options }), toArray()));
const fateOf = (promise) =>
  Promise.race([
    promise.then(
      () => 'resolved',
      () => 'rejected',
    ),
    sleep(100, 'pending'),
  ]);

/** Runs one script on the peer and on ours, which must both give `expected`. */
async function same(expected, script, peer, ours) {
  assert.deepEqual(await Promise.all([script(peer), script(ours)]), [expected, expected]);
}

/** The order in which tasks with these priorities start, behind one that runs. */
const startOrder = (priorities) => async (schedule) => {
  const starts = [];
  const first = schedule(() => sleep(60));
  await sleep(20);
  await Promise.all([
    first,
    ...priorities.map((priority, index) => schedule(async () => starts.push(index), priority)),
  ]);
  return starts;
};

/** In which period of 300 ms each of these tasks starts. */
const periods = (args) => async (schedule) => {
  const began = performance.now();
  return Promise.all(
    args.map((arg) => schedule(async () => Math.floor((performance.now() - began + 20) / 300), arg)),
  );
};

describe('p-queue', () => {
  const both = (theirs, ours) => [new PQueue(theirs), new Limiter(ours)];

  it('concurrency and priority', async () => {
    const [queue, limiter] = both({ concurrency: 1 }, { concurrency: 1 });
    await same(
      [1, 0, 2],
      startOrder([0, 1, 0]),
      (fn, priority) => queue.add(fn, { priority }),
      (fn, priority) => limiter.run(fn, { priority }),
    );
  });

  it('intervalCap', async () => {
    const [queue, limiter] = both(
      { intervalCap: 2, interval: 300, strict: true },
      { rate: { limit: 2, interval: 300 } },
    );
    await same(
      [0, 0, 1],
      periods([0, 0, 0]),
      (fn) => queue.add(fn),
      (fn) => limiter.run(fn),
    );
  });

  it('pause, size and pending; and an abort frees only its slot', async () => {
    const [queue, limiter] = both({ concurrency: 1, autoStart: false }, { concurrency: 1 });
    const [resume, stop] = [limiter.pause(), new AbortController()];
    queue.add(never, { signal: stop.signal }).catch(() => {});
    void limiter.run(never, stop);
    const counts = () => [queue.size, queue.pending, limiter.waiting, limiter.running];
    assert.deepEqual(counts(), [1, 0, 1, 0]);
    queue.start();
    resume();
    assert.deepEqual(counts(), [0, 1, 0, 1]);
    await sleep(1);
    stop.abort();
    await sleep(1);
    assert.deepEqual(counts(), [0, 0, 0, 1]);
  });

  it('timeout and onIdle', async () => {
    const queue = new PQueue({ concurrency: 1, timeout: 20 });
    const tasks = [never, async () => 'done'];
    const theirs = Promise.all(tasks.map((task) => queue.add(task).catch(() => 'timed out')));
    await queue.onIdle();
    assert.deepEqual(
      await pooled(tasks, (task) => task(), { timeout: 20, recover: () => of('timed out') }),
      await theirs,
    );
    await assert.rejects(pooled(tasks, (task) => task(), { timeout: 20 }));
    const group = new WaitGroup();
    group.go(fail);
    await assert.rejects(group.wait());
  });

  it('onSizeLessThan', async () => {
    const read = [0, 0];
    const queue = new PQueue({ concurrency: 1 });
    void (async () => {
      for (; ; read[0]++) await queue.onSizeLessThan(3).then(() => void queue.add(never));
    })();
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: read[1]++ }) }) };
    pull(endless)
      .pipe(fanOut(never, { concurrency: 1, capacity: 3 }))
      .subscribe();
    await sleep(10);
    assert.deepEqual(read, [4, 4]);
  });

  it("clear, and p-limit's clearQueue", async () => {
    const [queue, limiter] = both({ concurrency: 1 }, { concurrency: 1 });
    const [limit, stop] = [pLimit(1), new AbortController()];
    const add = () => [queue.add(never), limit(never), limiter.run(never, stop)];
    add();
    const waits = add();
    queue.clear();
    limit.clearQueue();
    stop.abort();
    assert.deepEqual(await Promise.all(waits.map(fateOf)), ['pending', 'pending', 'rejected']);
  });
});

describe('p-limit', () => {
  it('map shares the limit, keeps strings whole, and goes on past a slow item', async () => {
    const [limit, limiter] = [pLimit(3), new Limiter({ concurrency: 3 })];
    const script = async ({ run, map, counts }) => {
      const ends = [];
      void run(never);
      const mapped = map([80, 1, 1, 1, 1, 1], (ms, index) =>
        sleep(ms, `item ${index}`).finally(() => ends.push(index)),
      );
      await sleep(0);
      return [counts()[0], (await mapped)[0], ends.at(-1), counts()];
    };
    await same(
      [3, 'item 0', 0, [1, 0]],
      script,
      { run: limit, map: limit.map.bind(limit), counts: () => [limit.activeCount, limit.pendingCount] },
      {
        run: (fn) => limiter.run(fn),
        map: (items, fn) => Promise.all(items.map((item, index) => limiter.run(() => fn(item, index)))),
        counts: () => [limiter.running, limiter.waiting],
      },
    );
  });
});

describe('p-retry', () => {
  it('retries, the delays with their cap, and who sees each failure', async (context) => {
    const [minTimeout, factor, maxTimeout] = [2, 2, 10];
    context.mock.method(Math, 'random', () => 0.5);
    const timers = context.mock.method(globalThis, 'setTimeout');
    let failures = 0;
    await pRetry(fail, {
      retries: 3,
      minTimeout,
      factor,
      maxTimeout,
      randomize: true,
      onFailedAttempt: () => void failures++,
    }).catch(() => {});
    const theirs = timers.mock.calls.map(({ arguments: [, ms] }) => ms);
    const ours = [];
    const delay = (_error, retry) =>
      (ours[retry - 1] = Math.min(minTimeout * factor ** (retry - 1) * (1 + Math.random()), maxTimeout));
    assert.deepEqual(await pooled([0], fail, { retry: { count: 3, delay }, recover: () => of('last') }), [
      'last',
    ]);
    assert.deepEqual([theirs, ours, failures], [[3, 6, 10], [3, 6, 10], 4]);
  });

  it('shouldRetry', () =>
    same(
      1,
      async (retrying) => {
        let attempts = 0;
        await assert.rejects(
          retrying(() => (attempts++, fail())),
          /failed/,
        );
        return attempts;
      },
      (task) => pRetry(task, { shouldRetry: () => false }),
      (task) => pooled([0], task, { retry: { count: 10, delay: (error) => assert.fail(error) } }),
    ));

  it('signal', async () => {
    const signal = AbortSignal.timeout(10);
    const runs = [
      pRetry(fail, { signal }),
      pooled([0], fail, { retry: { count: 10, delay: 1000 }, stop: signal, onStop: 'drop' }),
    ];
    assert.deepEqual(await Promise.all(runs.map(fateOf)), ['rejected', 'resolved']);
  });
});

describe('Bottleneck', () => {
  const both = (theirs, ours) => [new Bottleneck(theirs), new Limiter(ours)];

  it('maxConcurrent and priority', async () => {
    const [peer, limiter] = both({ maxConcurrent: 1 }, { concurrency: 1 });
    await same(
      [2, 1, 0],
      startOrder([6, undefined, 4]),
      (fn, priority) => peer.schedule(priority ? { priority } : {}, fn),
      (fn, priority) => limiter.run(fn, priority && { priority: 5 - priority }),
    );
  });

  it('minTime', async () => {
    const [peer, limiter] = both({ minTime: 300 }, { rate: { limit: 1, interval: 300 } });
    await same(
      [0, 1],
      periods([0, 0]),
      (fn) => peer.schedule(fn),
      (fn) => limiter.run(fn),
    );
  });

  it('a reservoir, with weights', async () => {
    const [peer, limiter] = both(
      { reservoir: 3, reservoirRefreshAmount: 3, reservoirRefreshInterval: 300, heartbeatInterval: 10 },
      { rate: { limit: 3, interval: 300, weighted: true } },
    );
    await same(
      [0, 0, 1],
      periods([2, 1, 3]),
      (fn, weight) => peer.schedule({ weight }, fn),
      (fn, weight) => limiter.run(fn, { weight }),
    );
  });

  it('expiration', async () => {
    const peer = new Bottleneck({ maxConcurrent: 1 });
    const tasks = [never, async () => 'done'];
    const theirs = await Promise.all(
      tasks.map((task) => peer.schedule({ expiration: 20 }, task).catch(() => 'expired')),
    );
    assert.deepEqual(
      await pooled(tasks, (task) => task(), { timeout: 20, recover: () => of('expired') }),
      theirs,
    );
  });

  it('highWater with OVERFLOW, at 0', async () => {
    const [peer, limiter] = both(
      { maxConcurrent: 1, highWater: 0, strategy: Bottleneck.strategy.OVERFLOW },
      { concurrency: 1, capacity: 0 },
    );
    const script = (schedule) => Promise.all([never, never].map(schedule).map(fateOf));
    await same(
      ['pending', 'rejected'],
      script,
      (fn) => peer.schedule(fn),
      (fn) => limiter.run(fn),
    );
  });

  it('highWater with LEAK', async () => {
    const peer = new Bottleneck({ maxConcurrent: 1, highWater: 1 });
    const work = (n) => sleep(50, n);
    const theirs = await Promise.all([0, 1, 2].map((n) => peer.schedule(work, n).catch(() => [])));
    assert.deepEqual(
      [theirs.flat(), await pooled([0, 1, 2], work, { capacity: 1, overflow: 'dropOldest' })],
      [
        [0, 2],
        [0, 2],
      ],
    );
  });

  it("a 'failed' handler", async () => {
    const peer = new Bottleneck();
    peer.on('failed', (_error, { retryCount }) => (retryCount < 1 ? 1 : undefined));
    const delay = (error, retry) => (retry <= 1 ? 1 : assert.fail(error));
    const script = async (retrying) => {
      let attempts = 0;
      await assert.rejects(
        retrying(() => (attempts++, fail())),
        /failed/,
      );
      return attempts;
    };
    await same(
      2,
      script,
      (task) => peer.schedule(task),
      (task) => pooled([0], task, { retry: { count: Infinity, delay } }),
    );
  });

  it('stop', async () => {
    for (const [dropWaitingJobs, onStop] of [
      [true, 'drop'],
      [false, undefined],
    ]) {
      const [peer, stop] = [new Bottleneck({ maxConcurrent: 1 }), new Subject()];
      const work = (n) => sleep(100, n);
      const theirs = Promise.all([0, 1].map((n) => peer.schedule(work, n).catch(() => [])));
      const ours = pooled([0, 1], work, { stop, onStop });
      await sleep(50);
      stop.next();
      await peer.stop({ dropWaitingJobs });
      assert.deepEqual(await ours, (await theirs).flat());
    }
  });

  it('Group', async () => {
    const [group, limiter] = [
      new Bottleneck.Group({ minTime: 300 }),
      new Limiter({ perKey: { rate: { limit: 1, interval: 300 } } }),
    ];
    await same(
      [0, 1, 0],
      periods(['a', 'a', 'b']),
      (fn, key) => group.key(key).schedule(fn),
      (fn, key) => limiter.run(fn, { key }),
    );
  });
});

describe('DataLoader', () => {
  const script = async (create) => {
    const batches = [];
    const load = create(
      async (keys) => (batches.push(keys.join('')), keys.map((key) => (key === 'b' ? new Error() : key))),
    );
    return [await Promise.all([...'abc'].map((key) => load(key).catch(() => 'failed'))), batches];
  };

  it('maxBatchSize, and an error in the place of a value', () =>
    same(
      [
        ['a', 'failed', 'c'],
        ['ab', 'c'],
      ],
      script,
      (fn) =>
        (
          (loader) => (key) =>
            loader.load(key)
        )(new DataLoader(fn, { cache: false, maxBatchSize: 2 })),
      (fn) =>
        (
          (get) => (key) =>
            firstValueFrom(get(key))
        )(batchCalls(fn, { maxSize: 2 })),
    ));
});
