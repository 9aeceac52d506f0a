import { defer, endWith, from, Observable, type ObservableInput } from 'rxjs';
import { trackIn, WaitGroup } from '../../../src/index.js';
import { pick } from '../../harness/commands.js';
import type { JobEvent, JobKind } from '../../harness/jobs.js';
import { JobsRig } from '../../harness/jobsRig.js';
import { Outcome } from '../../harness/outcome.js';
import type { Rig } from '../../harness/suite.js';
import type { World } from '../../harness/world.js';
import type { GroupConfig, GroupControls } from './WaitGroup.model.js';

function failsOnAbort(signal: AbortSignal): Observable<never> {
  return new Observable((subscriber) => {
    const fail = () => subscriber.error(signal.reason);
    if (signal.aborted) fail();
    else signal.addEventListener('abort', fail);
  });
}

export class GroupRig implements Rig, GroupControls {
  readonly #group: WaitGroup;
  readonly #jobs: JobsRig;
  readonly #dones: (() => void)[] = [];
  readonly #tracked: Outcome[] = [];
  readonly #waiters: Outcome[] = [];
  readonly #promises: Outcome[] = [];
  readonly #stops: Outcome[] = [];
  #names = 0;
  #reported: number | undefined;

  constructor(
    private readonly world: World,
    config: GroupConfig,
  ) {
    this.#group = new WaitGroup({ ...config, scheduler: world.clock });
    this.#jobs = new JobsRig(world);
  }

  start(): void {
    this.#group.signal.addEventListener('abort', () => this.world.handler('abort'));
    this.#group.pending$.subscribe((pending) => {
      this.world.require(pending >= 0 && pending !== this.#reported, 'pending$ reports only changes');
      this.#reported = pending;
      this.world.handler('pending');
    });
  }

  add(): void {
    this.#begin('added', () => this.#dones.unshift(this.#group.add()));
  }

  done(position: number): void {
    pick(this.#dones, position)?.();
  }

  go(kind: JobKind): void {
    this.#begin('task', (name) => this.#group.go(() => this.#jobs.start(name, kind)));
  }

  goUntilAborted(): void {
    this.#begin('obedient', () => this.#group.go(failsOnAbort));
  }

  loop(kind: JobKind | 'boolean', steps: number): void {
    this.#begin('loop', (name) =>
      this.#group.loop((signal) => {
        this.world.require(!signal.aborted && steps > 0, 'a loop ends at false or an abort');
        const goesOn = --steps > 0;
        if (kind !== 'boolean') return this.#jobs.start(name, kind).pipe(endWith(goesOn));
        this.world.trace.record('start', name);
        this.world.callback('job');
        return goesOn;
      }),
    );
  }

  track(kind: JobKind): void {
    const name = `tracked ${this.#names++}`;
    const outcome = new Outcome(this.world, name);
    this.#tracked.unshift(outcome);
    outcome.watch(defer(() => this.#jobs.start(name, kind)).pipe(trackIn(this.#group)), (output) => output);
  }

  untrack(position: number): void {
    pick(this.#tracked, position)?.unsubscribe();
  }

  whenIdle(): void {
    this.#await('waiter', this.#waiters, () => this.#group.whenIdle());
  }

  wait(): void {
    this.#await('promise', this.#promises, () => this.#group.wait());
  }

  stopWaiting(position: number): void {
    pick(this.#waiters, position)?.unsubscribe();
  }

  stop(grace: number | undefined): void {
    this.#await('stop', this.#stops, () => this.#group.stop({ grace }));
  }

  tick(): void {
    this.world.tick();
  }

  job(event: JobEvent, which: number | string): void {
    this.#jobs.act(event, which);
  }

  state(): object {
    const { pending, signal } = this.#group;
    this.world.require(pending === this.#reported, 'pending$ is up to date');
    return { pending, aborted: signal.aborted, timers: this.world.clock.timers, running: this.#jobs.names };
  }

  checkAtRest(): void {
    const { world } = this;
    const { pending } = this.#group;
    world.require(pending === this.#reported, 'pending$ is up to date');
    world.require(pending >= this.#jobs.running.length, 'running work is counted');
    world.require(world.clock.mostTimers <= 1, 'there is never more than one timer');
    if (pending > 0) return;
    const allTold = [...this.#waiters, ...this.#promises, ...this.#stops, ...this.#tracked].every(
      ({ ending }) => ending,
    );
    world.require(allTold, 'nobody waits for an idle group');
    world.require(world.clock.timers === 0, 'an idle group has no timer');
  }

  windDown(): void {
    this.stop(undefined);
    this.#jobs.finishAll();
    for (const done of [...this.#dones]) done();
  }

  checkAtEnd(): void {
    this.checkAtRest();
    this.world.require(this.#group.pending === 0, 'all work is counted out');
  }

  #begin(kind: string, start: (name: string) => void): void {
    const name = `${kind} ${this.#names++}`;
    const isStopped = this.#stops.length > 0;
    try {
      start(name);
      this.world.require(!isStopped, 'a stopped group refuses work');
    } catch {
      this.world.trace.record(name, 'refused');
      this.world.require(isStopped, 'only a stopped group refuses work');
    }
  }

  #await(kind: string, list: Outcome[], idle: () => ObservableInput<void>): void {
    const outcome = new Outcome(this.world, `${kind} ${this.#names++}`);
    list.unshift(outcome);
    outcome.watch(from(idle()), () => 'idle');
  }
}
