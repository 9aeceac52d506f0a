// Empty trips, in ns each. Starting threads and warming up are not timed. The output is the share of trips made.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { MessageChannel, Worker } from 'node:worker_threads';
import { SharedBarrier } from 'rxjs-barrier/threads';
import type { Contestant, Sample } from '../measure.js';
import type { TripPlan, TripReport } from './tripWorker.js';

async function timeThreads(plans: TripPlan[]): Promise<Sample> {
  const workers = plans.map((plan) => {
    const transferList = 'port' in plan ? [plan.port] : [];
    return new Worker(new URL('tripWorker.js', import.meta.url), { workerData: plan, transferList });
  });
  const reports = await Promise.all(
    workers.map(async (worker) => (await once(worker, 'message'))[0] as TripReport),
  );
  await Promise.all(workers.map((worker) => worker.terminate()));
  const [{ trips }] = plans;
  return {
    cost: (Math.max(...reports.map(({ ms }) => ms)) * 1e6) / trips,
    output: Math.min(...reports.map(({ made }) => made)) / trips,
  };
}

export function barrierTrips(threads: number, trips: number, spins = true): Contestant {
  return () => {
    const { buffer } = SharedBarrier.create(threads);
    return timeThreads(Array.from({ length: threads }, () => ({ trips, buffer, spins })));
  };
}

export function messageTrips(trips: number): Contestant {
  return () => {
    const { port1, port2 } = new MessageChannel();
    return timeThreads([
      { trips, port: port1, serves: true },
      { trips, port: port2, serves: false },
    ]);
  };
}

export function javaTrips(kind: 'CyclicBarrier' | 'Phaser', trips: number): Contestant {
  // This file runs from build/, and the Java source stays where it is.
  const source = fileURLToPath(new URL('../../../bench/threads/Trips.java', import.meta.url));
  return async () => {
    const printed = execFileSync('java', [source, kind, String(trips)], { encoding: 'utf8' });
    const [ns, made] = printed.split(' ').map(Number);
    return { cost: ns / trips, output: made / trips };
  };
}

/** Running a source file takes the compiler, which a bare runtime lacks. */
export function whyNoJava(): string | undefined {
  const { stdout } = spawnSync('java', ['--list-modules'], { encoding: 'utf8' });
  return stdout?.includes('jdk.compiler') ? undefined : 'no JDK on the PATH';
}
