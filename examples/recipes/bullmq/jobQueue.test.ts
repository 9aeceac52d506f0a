import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { test, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Queue, Worker } from 'bullmq';
import { lastValueFrom, range, TimeoutError, toArray } from 'rxjs';
import { fanOut } from 'rxjs-barrier';
import { JobQueue } from './jobQueue.js';
import { pageRank } from './pageRank.js';
import { StepQueue } from './stepQueue.js';
import { connection, limit } from './testSupport.js';

// node:test fails a test that leaves a rejection unhandled, so each of these checks that too.

/** A second view of the queue, which outlives the coordinator's. */
function observerFor(context: TestContext): Queue {
  const observer = new Queue(randomUUID(), { connection });
  context.after(() => observer.close());
  return observer;
}

async function expectWithdrawnOnClose(steps: StepQueue, observer: Queue): Promise<void> {
  assert.equal(await steps.close(60_000), 0);
  assert.deepEqual(await observer.getJobs(), []);
}

test('close() right after a failed run leaves no step queued', limit, async (context) => {
  const observer = observerFor(context);
  const steps = new StepQueue(observer.name, connection, 200);
  await assert.rejects(lastValueFrom(pageRank(steps.run)), TimeoutError);
  await expectWithdrawnOnClose(steps, observer);
});

for (const state of ['connecting', 'adding', 'queued']) {
  test(`close() right after unsubscribing leaves no step queued: ${state}`, limit, async (context) => {
    const observer = observerFor(context);
    const steps = new StepQueue(observer.name, connection);
    if (state !== 'connecting') await steps.queue.waitUntilReady();
    const subscription = pageRank(steps.run).subscribe();
    while (state === 'queued' && (await observer.count()) < 4) await sleep(10);
    subscription.unsubscribe();
    await expectWithdrawnOnClose(steps, observer);
  });
}

test('close() fails a run that is under way, and any later one', limit, async (context) => {
  const observer = observerFor(context);
  const steps = new StepQueue(observer.name, connection);
  const failed = assert.rejects(lastValueFrom(pageRank(steps.run)), /is closed/);
  await expectWithdrawnOnClose(steps, observer);
  await failed;
  await assert.rejects(lastValueFrom(pageRank(steps.run)), /is closed/);
  await expectWithdrawnOnClose(steps, observer);
});

test('close() counts a job that a worker has started, and so cannot be removed', limit, async (context) => {
  const jobs = new JobQueue<number, number>(randomUUID(), connection);
  const worker = new Worker(jobs.queue.name, () => sleep(1000), { connection });
  context.after(() => worker.close());
  const subscription = jobs.run(1).subscribe();
  await new Promise((resolve) => worker.once('active', resolve));
  subscription.unsubscribe();
  assert.equal(await jobs.close(), 1);
});

test('a job that cannot be added fails with the reason', limit, async (context) => {
  const jobs = new JobQueue<bigint, never>(randomUUID(), connection);
  context.after(() => jobs.close());
  await assert.rejects(lastValueFrom(jobs.run(1n)), /BigInt/);
});

test('100 jobs at once raise no warning, and leave no listener', limit, async (context) => {
  const warn = context.mock.method(process, 'emitWarning');
  const jobs = new JobQueue<number, number>(randomUUID(), connection);
  const worker = new Worker<number>(jobs.queue.name, async ({ data }) => data * 2, { connection });
  context.after(() => Promise.all([jobs.close(), worker.close()]));
  const doubled$ = range(100).pipe(fanOut(jobs.run, { concurrency: 100, ordered: true }), toArray());

  assert.deepEqual(
    await lastValueFrom(doubled$),
    Array.from({ length: 100 }, (_, n) => n * 2),
  );
  doubled$.subscribe().unsubscribe();

  assert.deepEqual([warn.mock.calls, jobs.events.eventNames(), jobs.queue.eventNames()], [[], [], []]);
});

for (const [outage, ...args] of [
  ['is down from the start', 'SIGKILL', 'before'],
  ['dies in mid-run', 'SIGKILL', 'during'],
  ['stops answering', 'SIGSTOP', 'during'],
]) {
  test(`close() ends, and so does the process, when Redis ${outage}`, limit, async ({ signal }) => {
    const program = fileURLToPath(new URL('testOutage.js', import.meta.url));
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [program, ...args], { signal });
    assert.deepEqual([JSON.parse(stdout), stderr], [{ run: 'The queue "steps" is closed', left: 4 }, '']);
  });
}
