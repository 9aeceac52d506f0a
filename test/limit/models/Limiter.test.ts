import { catchError, EMPTY, lastValueFrom, Subject, Subscription, tap } from 'rxjs';
import { fanOut } from '../../../src/index.js';
import { oneOf } from '../../harness/commands.js';
import { Overtaking } from '../../harness/overtaking.js';
import type { Rig } from '../../harness/suite.js';
import { testSuite } from '../../harness/testSuite.js';
import {
  call,
  quotaCommands,
  quotaConfigs,
  type CallKind,
  type QuotaConfig,
  type QuotaControls,
} from './quota.js';
import { QuotaModel, type ModelCall } from './quota.model.js';
import { quotaCallbacks, QuotaRig, type RigCall } from './quota.rig.js';

const SLOTS = { narrow: 1, wide: 3 };
type PoolName = keyof typeof SLOTS;
const POOLS = Object.keys(SLOTS) as PoolName[];
const callbacks = [...quotaCallbacks, 'onDrop'];

interface Controls extends QuotaControls {
  run(kind: CallKind, priority: number, weight: number): void;
  feed(pool: PoolName, kind: CallKind, priority: number, weight: number): void;
  /** Unsubscribes from the pool, and subscribes anew. */
  restart(pool: PoolName): void;
  tick(): void;
}

class LimiterModel extends QuotaModel implements Controls {
  constructor(config: QuotaConfig) {
    super(config);
    for (const pool of POOLS) {
      const next = () => this.#nextOf(pool);
      this.add({ next, start: (work) => this.start(next()!, work) });
    }
  }

  run(kind: CallKind, priority: number, weight: number): void {
    this.addLoneCall('run', kind, priority, weight);
  }

  feed(pool: PoolName, kind: CallKind, priority: number, weight: number): void {
    this.addCall(pool, kind, priority, weight);
  }

  restart(pool: PoolName): void {
    for (const held of this.#heldBy(pool)) this.end(held, 'unsubscribed');
  }

  #heldBy(pool: PoolName): ModelCall[] {
    return this.calls.filter(({ via, isOver }) => via === pool && !isOver);
  }

  #nextOf(pool: PoolName): ModelCall | undefined {
    const held = this.#heldBy(pool);
    const queued = held.filter(({ work }) => !work).sort((a, b) => b.priority - a.priority);
    return held.length - queued.length < SLOTS[pool] ? queued[0] : undefined;
  }
}

class LimiterRig extends QuotaRig implements Rig, Controls {
  readonly #pools = { narrow: this.#subscribe('narrow'), wide: this.#subscribe('wide') };
  readonly #overtaking = new Overtaking<unknown>(this.world);
  // The calls that were in line when the limiter was last at rest: lone ones, and each pool's next.
  #inLine: RigCall[] = [];

  run(kind: CallKind, priority: number, weight: number): void {
    const task = this.addCall('run', kind, priority, weight);
    const controller = new AbortController();
    task.cancel = () => controller.abort('is aborted');
    this.limiter
      .run(() => lastValueFrom(this.request(task), { defaultValue: 'ends' }), {
        priority,
        weight,
        signal: controller.signal,
      })
      .then(
        (result) => this.report(task, result),
        (error) => this.report(task, error),
      );
  }

  feed(pool: PoolName, kind: CallKind, priority: number, weight: number): void {
    this.#pools[pool].source.next(this.addCall(pool, kind, priority, weight));
  }

  restart(pool: PoolName): void {
    const { subscription } = this.#pools[pool];
    this.#pools[pool] = this.#subscribe(pool);
    this.#overtaking.forget(pool);
    subscription.unsubscribe();
  }

  override tick(): void {
    if (!callbacks.some((name) => this.world.isInside(name))) super.tick();
  }

  checkBooks(): void {
    this.checkAtRest();
  }

  override checkAtRest(): void {
    super.checkAtRest();
    const wanting = POOLS.filter((pool) => {
      const held = this.calls.filter(({ via, isOver }) => via === pool && !isOver);
      return held.filter(({ subscriber }) => subscriber).length < Math.min(held.length, SLOTS[pool]);
    });
    this.world.require(this.poolsWaiting === wanting.length, 'a pool that has a job to start has one place');
    const waiting = this.calls.filter(({ subscriber, isOver }) => !subscriber && !isOver);
    const nextOf = (pool: PoolName) =>
      waiting.filter(({ via }) => via === pool).sort((a, b) => b.priority - a.priority)[0];
    this.#inLine = [...waiting.filter(({ cancel }) => cancel), ...wanting.map(nextOf)];
  }

  windDown(): void {
    // Or giving up one wait could admit a task, which would start only after this has ended all that runs.
    this.pause();
    for (const { cancel } of [...this.calls]) cancel?.();
    for (const pool of POOLS) this.restart(pool);
    this.release();
  }

  protected override onStart(call: RigCall): void {
    this.#overtaking.forget(call.via);
    // A task is seen to start a microtask after its turn, and a callback may change a pool's next job in mid-step.
    if (this.world.reactions.length > 0) return;
    const equals = this.#inLine.filter(
      ({ via, priority, subscriber, isOver }) =>
        via !== call.via && via !== 'run' && priority === call.priority && !subscriber && !isOver,
    );
    if (call.via in SLOTS)
      this.#overtaking.note(
        call.via,
        equals.map((other) => (other.via in SLOTS ? other.via : other)),
      );
    else if (call.via === 'limitBy')
      this.world.require(
        this.#inLine.every(
          (other) =>
            other.via !== 'limitBy' ||
            other.priority !== call.priority ||
            other.subscriber ||
            other.isOver ||
            this.calls.indexOf(other) > this.calls.indexOf(call),
        ),
        'equal calls start in order of arrival',
      );
  }

  #subscribe(pool: PoolName): { source: Subject<RigCall>; subscription: Subscription } {
    const source = new Subject<RigCall>();
    const project = (job: RigCall) =>
      this.request(job).pipe(
        tap({ complete: () => this.report(job, 'ends'), error: (error) => this.report(job, error) }),
        catchError(() => EMPTY),
      );
    const stage = fanOut(project, {
      concurrency: SLOTS[pool],
      limiter: this.limiter,
      priority: (job) => job.priority,
      weight: (job) => job.weight,
      onDrop: (job, reason) => {
        job.isOver = true;
        this.world.trace.record(job.name, reason);
        this.world.handler('onDrop');
      },
    });
    return { source, subscription: source.pipe(stage).subscribe() };
  }
}

describe('a Limiter that run, limitBy and two pools share', () => {
  const pools = oneOf(...POOLS);
  testSuite<QuotaConfig, Controls>(
    {
      configs: quotaConfigs,
      commands: {
        ...quotaCommands,
        run: [8, [...call]],
        feed: [14, [pools, ...call]],
        restart: [1, [pools]],
        tick: [14],
      },
      callbacks,
      usesPromises: true,
      rig: (world, config) => new LimiterRig(world, config),
      model: (config) => new LimiterModel(config),
    },
    600,
  );
});
