import type { ObservableInput } from 'rxjs';
import { fanOut, type DropReason, type FanOutJob } from '../../../src/index.js';
import { perform, pick, type Command } from '../../harness/commands.js';
import type { StartedJob } from '../../harness/jobsRig.js';
import { Overtaking } from '../../harness/overtaking.js';
import type { Item } from '../../harness/stage.js';
import { describeError } from '../../harness/trace.js';
import type { QuotaControls } from '../../limit/models/quota.js';
import { quotaCallbacks, QuotaRig } from '../../limit/models/quota.rig.js';
import { Cancellers } from './cancellers.js';
import {
  claimOf,
  deadlineOf,
  DELAY_ERROR,
  indexOf,
  isPromiseJob,
  PAUSE_MS,
  runOf,
  wantsRetry,
  WHEN_ERROR,
  type FanOutConfig,
  type LimitedControls,
} from './fanOut.config.js';
import { poolCallbacks, PoolRig } from './pool.js';

export const fanOutCallbacks = [...poolCallbacks, 'key'];
export const limitedCallbacks = [
  ...fanOutCallbacks,
  ...quotaCallbacks,
  'priority',
  'weight',
  'delay',
  'when',
  'cancelOn',
  'deadline',
];

const LONGER_THAN_ANY_RUN = 1000;
// Of those that do not grow.
const LONGEST_DELAY = 2;

export class FanOutRig extends PoolRig<FanOutConfig> implements LimitedControls {
  readonly #quota = new QuotaRig(this.world, this.config.limiter ?? {});
  readonly #cancellers = new Cancellers(this.world, this.config);
  readonly #started = new Set<Item>();
  // They expired before their first attempt, and recover has been called.
  readonly #unattempted = new Set<Item>();
  // Dropped by `cancelOn`.
  readonly #skipped = new Set<Item>();
  readonly #expiresAt = new Map<Item, number>();
  readonly #handles = new Map<string, FanOutJob<Item>>();
  readonly #spawned: Item[] = [];
  readonly #refused: Item[] = [];
  readonly #outputs: string[] = [];
  // How many outputs each aborted run had given by then. Later ones count for nothing.
  readonly #abortedAfter = new Map<string, number>();
  readonly #reasons = new Map<Item, DropReason>();
  readonly #overtaking = new Overtaking<Item>(this.world);
  // What could have started when the pool was last at rest, and has not started since.
  #ready: Item[] = [];
  readonly #dueAt = new Map<Item, number>();

  start(): void {
    const { config } = this;
    const { concurrency, ordered, lookahead, keyed, perKey, retry, onStop, jobErrors } = config;
    const options = this.poolOptions();
    const stage = fanOut(
      (item: Item, index: number, job: FanOutJob<Item>) => this.#project(item, index, job),
      {
        ...options,
        concurrency,
        ordered,
        lookahead: ordered ? lookahead : undefined,
        perKey,
        onStop,
        jobErrors,
        limiter: config.limiter && this.#quota.limiter,
        key: keyed ? (item) => this.read('key', item).key : undefined,
        priority: config.priorities && ((item) => this.#claim('priority', item)),
        weight: config.weights && ((item) => this.#claim('weight', item)),
        cancelOn:
          config.cancellers &&
          ((item) => (this.fatalCallback('cancelOn'), this.#cancellers.notifierOf(item))),
        deadline: config.deadlines && ((item) => this.#deadline(item)),
        retry: retry && {
          count: retry.count,
          delay: typeof retry.delay === 'string' ? (...given) => this.#delay(...given) : retry.delay,
          when: retry.when && ((...given) => this.#when(...given)),
        },
        recover: config.recover && ((...given) => this.#recover(...given)),
        onDrop: (item, reason) => {
          this.#reasons.set(item, reason);
          if (reason === 'cancelled' && this.#cancellers.hasFired(item)) this.#skipped.add(item);
          options.onDrop(item, reason);
        },
      },
    );
    this.outcome.watch(this.source.observable.pipe(stage), (output) => this.#receive(output));
    this.#quota.start();
  }

  spawn(position: number, key: string, amount: number): void {
    const parent = pick(this.jobs.started.toReversed(), position);
    if (!parent) return;
    const item = this.takeIn(key, amount);
    this.#spawned.push(item);
    if (isOver(parent) || this.stopper.fired) this.#refused.push(item);
    this.#handles.get(parent.name)!.spawn(item);
  }

  outsider(command: Command<QuotaControls>): void {
    perform<QuotaControls>(this.#quota, command);
  }

  cancel(position: number): void {
    const item = pick(this.taken.toReversed(), position);
    if (item) this.#cancellers.fire(item);
  }

  override tick(): void {
    if (limitedCallbacks.some((name) => this.world.isInside(name))) return super.tick();
    const { clock } = this.world;
    const inTime = this.config.limiter ? this.#unfinished().filter((item) => !this.#isOverdue(item)) : [];
    clock.pass(1);
    // A deadline falls between ticks, and so before the limiter's timer.
    this.#quota.tick(() => inTime.some((item) => this.#isOverdue(item)) && clock.runDueTimers());
    clock.runDueTimers();
  }

  override state(): object {
    const { held, running, waitsFor } = this.probe.read();
    const probe = { held, running, waitsFor: waitsFor?.match(/limiter|source|job( \d+)?/)?.[0] };
    return { ...super.state(), ...this.#quota.state(), probe };
  }

  override checkBooks(): void {
    this.#noteDeliveries();
    super.checkBooks();
    this.#noteReady();
    this.world.require(
      this.#cancellers.followsJust(this.#unfinished()),
      'a notifier is followed just until its job ends',
    );
    this.world.require(
      !this.#unfinished().some((item) => this.#cancellers.hasFired(item)),
      'a cancelled job is dropped',
    );
    if (!this.config.limiter) return;
    const weights = this.held().map((item) => claimOf(this.config, item).weight);
    this.#quota.checkAtRest(Math.max(...weights.filter((weight) => !this.#quota.limits.isTooHeavy(weight))));
  }

  override checkAtRest(): void {
    super.checkAtRest();
    const { world, config } = this;
    const { concurrency, ordered, lookahead = concurrency } = config;
    const inSlots = this.#inSlots();
    const queued = this.held().filter((item) => !this.#started.has(item));
    const isBetweenAttempts = inSlots.length > this.#running().length;
    const hasSlotForOne =
      inSlots.length < concurrency && queued.some((item) => !this.#isKeyFull(item, inSlots));
    world.require(inSlots.length <= concurrency, 'a job keeps its slot between attempts');
    world.require(
      inSlots.every((item) => !this.#isKeyFull(item, inSlots.toSpliced(inSlots.indexOf(item), 1))),
      'a job keeps its key between attempts',
    );
    world.require(
      this.#quota.poolsWaiting <= Number(hasSlotForOne || isBetweenAttempts),
      'a pool has one place in line, and only for an attempt that could start',
    );
    world.require(
      !this.#isHalted() || !(queued.length > 0 || isBetweenAttempts),
      'a halt drops all that waits',
    );
    if (this.#hiddenSlots() > 0) return;
    if (ordered) {
      const undelivered = this.held().filter(
        (item) => this.#started.has(item) && !this.#unattempted.has(item),
      ).length;
      world.require(undelivered <= concurrency + lookahead, 'lookahead bounds the started jobs');
      world.require(parseInt(this.#outputs.at(-1) ?? '0') <= this.#gapAt(), 'ordered output has no gap');
    } else {
      world.require(!hasSlotForOne || this.#quota.poolsWaiting > 0, 'no slot is idle while a job could run');
    }
  }

  override windDown(): void {
    for (let ticks = 0; ticks < LONGER_THAN_ANY_RUN; ticks++) {
      super.windDown();
      this.#quota.release();
      if (this.outcome.ending && this.#quota.limiter.waiting === 0) return;
      this.tick();
    }
  }

  override checkAtEnd(): void {
    const { retry, recover } = this.config;
    const isLast = ({ name }: StartedJob) =>
      recover ? name.endsWith('recovery') : Number(name.split('/')[1] ?? 0) === (retry?.count ?? 0);
    const wasTakenOut = ({ name }: StartedJob) => this.#cancellers.hasFired(this.taken[parseInt(name)]);
    this.#noteDeliveries();
    this.mustFail ||= this.jobs.started.some(
      (run) => run.ending === 'fail' && isLast(run) && !wasTakenOut(run),
    );
    super.checkAtEnd();
    this.#quota.checkAtEnd();
  }

  protected override books() {
    const books = super.books();
    // Such a job is delivered if it ended before the gap opened, and a callback cannot always see which came first.
    const undecided = this.held().filter((item) => this.#hasPassedAll(item)).length;
    const passed = Math.min(Math.max(this.probe.read().delivered - books.delivered, 0), undecided);
    const [delivered, held] = [books.delivered + passed, books.held - passed];
    return { ...books, delivered, held, running: this.#inSlots().length + this.#hiddenSlots() };
  }

  protected override counted(): Item[] {
    const { overflow, jobErrors } = this.config;
    const held = this.held();
    const queued = held.filter((item) => !this.#started.has(item) && !this.#spawned.includes(item));
    if (overflow !== 'valve') return queued;
    // A job whose failure is collected has been dropped, but its output still waits for its turn.
    const hasOutputLeft = (item: Item) =>
      jobErrors === 'collect' && this.#reasons.get(item) === 'error' && !this.#hasPassedOutput(item);
    return queued.concat([...this.#unattempted].filter((item) => held.includes(item) || hasOutputLeft(item)));
  }

  protected override isBusy(): boolean {
    return (
      super.isBusy() || this.#quota.poolsWaiting > 0 || (!!this.config.retry && this.world.clock.timers > 0)
    );
  }

  #project(item: Item, index: number, job: FanOutJob<Item>): ObservableInput<string> {
    const { world, config } = this;
    const attempts = this.#runsOf(item).length;
    world.require(attempts <= (config.retry?.count ?? 0), 'there are no more retries than count');
    world.require(!this.#isHalted(), 'no attempt starts after a halt');
    world.require(!this.#isOverdue(item), 'no attempt starts at or after the deadline');
    const peers = [...this.#started].filter(
      (peer) => !this.#unattempted.has(peer) && (!config.keyed || peer.key === item.key),
    );
    world.require(
      attempts > 0 || !!config.priorities || (peers.at(-1)?.id ?? -1) < item.id,
      'jobs start in order',
    );
    this.#noteTurn(item);
    if (config.limiter) {
      this.#quota.noteStart(claimOf(config, item).weight, () => isOver(this.#runsOf(item)[attempts]));
    }
    return this.#run(item, index, job, attempts);
  }

  #recover(error: unknown, item: Item, index: number, job: FanOutJob<Item>): ObservableInput<string> {
    this.world.trace.record(`recover ${item.id}`, describeError(error));
    if (!this.#started.has(item) && (error as Error)?.name === 'JobTimeoutError') this.#unattempted.add(item);
    try {
      return this.#run(item, index, job, 'recovery');
    } finally {
      if (this.config.recover === 'pauses') this.#quota.pauseFor(PAUSE_MS);
    }
  }

  #run(item: Item, index: number, job: FanOutJob<Item>, run: number | 'recovery'): ObservableInput<string> {
    const { world, config } = this;
    const [name, kind] = runOf(config, item, run);
    const running = this.#unattempted.has(item) ? [] : this.#running();
    world.require(!this.#cancellers.hasFired(item), 'a cancelled job is neither started nor recovered');
    world.require(index === indexOf(item, this.#refused), 'each arrival takes the next index');
    world.require(!this.outcome.ending && !this.dropped.includes(item), 'a dropped value starts no job');
    world.require(running.length < config.concurrency, 'no more than concurrency jobs run');
    world.require(!this.#isKeyFull(item, running), 'no more than perKey jobs of one key run');
    world.require(
      this.#runsOf(item).every(({ signal }) => signal!.aborted) && !job.signal.aborted,
      'a run follows only failed ones, and has a fresh signal',
    );
    this.#started.add(item);
    this.#handles.set(name, job);
    job.signal.addEventListener('abort', () => {
      this.#abortedAfter.set(name, this.#runsOf(item).at(-1)!.outputs.length);
      this.#dueAt.set(item, world.clock.now() + LONGEST_DELAY + this.#runsOf(item).length);
    });
    return isPromiseJob(config, item)
      ? this.jobs.startPromise(name, kind, job)
      : this.jobs.start(name, kind, job);
  }

  /** Finds the values that only the limiter holds back: those with a slot to go to, and retries that are surely due. */
  #noteReady(): void {
    const { concurrency, ordered } = this.config;
    const inSlots = this.#inSlots();
    const hasSlot = !ordered && inSlots.length < concurrency;
    this.#ready = this.held().filter((item) =>
      this.#started.has(item)
        ? inSlots.includes(item) &&
          isOver(this.#runsOf(item).at(-1)!) &&
          this.#dueAt.get(item)! < this.world.clock.now()
        : hasSlot && !this.#isKeyFull(item, inSlots),
    );
  }

  #noteTurn(item: Item): void {
    const priorityOf = (each: Item) => claimOf(this.config, each).priority;
    // A new value may take the slot or key that made another one ready.
    const isNew = !this.#started.has(item);
    this.#ready = this.#ready.filter(
      (other) =>
        other !== item &&
        this.held().includes(other) &&
        !this.#isOverdue(other) &&
        // It waits no longer, though the next job may start before its drop is reported.
        !this.#cancellers.hasFired(other) &&
        (!isNew || this.#started.has(other)),
    );
    this.#overtaking.forget(item);
    // The backlog takes turns with the retries as one.
    if (isNew) for (const other of this.held()) if (!this.#started.has(other)) this.#overtaking.forget(other);
    if (isNew || this.world.reactions.length > 0) return;
    this.world.require(
      this.#ready.every((other) => priorityOf(other) <= priorityOf(item)),
      'a retry does not go ahead of a higher priority',
    );
    this.#overtaking.note(
      item,
      this.#ready.filter((other) => priorityOf(other) === priorityOf(item)),
    );
  }

  #claim(part: 'priority' | 'weight', item: Item): number {
    this.fatalCallback(part);
    return claimOf(this.config, item)[part];
  }

  #deadline(item: Item): number {
    this.fatalCallback('deadline');
    this.#expiresAt.set(item, this.world.clock.now() + deadlineOf(this.config, item));
    return deadlineOf(this.config, item);
  }

  #isOverdue(item: Item): boolean {
    return (this.#expiresAt.get(item) ?? Infinity) <= this.world.clock.now();
  }

  /** If a callback lets time pass, a job can expire between its admission and its start. It then recovers in its slot. */
  #hiddenSlots(): number {
    if (this.world.reactions.length === 0) return 0;
    const most = this.#unfinished().filter((item) => this.#unattempted.has(item)).length;
    return Math.min(Math.max(this.probe.read().running - this.#inSlots().length, 0), most);
  }

  #when(error: unknown, retry: number, item: Item): boolean {
    const { when, count } = this.config.retry!;
    this.world.trace.record(`when ${item.id}`, `${retry} ${describeError(error)}`);
    this.world.require(!this.outcome.ending && retry <= count, 'when is asked only if an attempt is left');
    this.world.callback('when');
    if (when === 'throws') throw WHEN_ERROR;
    return wantsRetry(when!, retry);
  }

  #delay(error: unknown, retry: number, item: Item): number {
    const { delay } = this.config.retry!;
    this.world.trace.record(`delay ${item.id}`, `${retry} ${describeError(error)}`);
    this.world.require(!this.outcome.ending, 'no delay is asked for after the end');
    this.world.callback('delay');
    if (delay === 'throws') throw DELAY_ERROR;
    if (delay === 'pauses') this.#quota.pauseFor(PAUSE_MS);
    return delay === 'grows' ? retry : delay === 'pauses' ? 0 : Infinity;
  }

  #receive(output: string): string {
    const [run, part] = output.split('.');
    const earlier = this.#outputs.filter((other) => other.startsWith(`${run}.`));
    this.world.require(earlier.length === Number(part), "a job's output keeps its order");
    const lastJob = parseInt(this.#outputs.at(-1) ?? '0');
    this.world.require(!this.config.ordered || lastJob <= parseInt(run), 'ordered output follows the input');
    this.#outputs.push(output);
    return output;
  }

  #isKeyFull(item: Item, others: Item[]): boolean {
    const { keyed, perKey = 1 } = this.config;
    return !!keyed && others.filter(({ key }) => key === item.key).length >= perKey;
  }

  #isHalted(): boolean {
    const { onStop, jobErrors } = this.config;
    const isSettling = jobErrors === 'settle' && [...this.#reasons.values()].includes('error');
    return isSettling || (onStop === 'drop' && this.stopper.fired);
  }

  /** The first value that is missing from the output by the pool's choice. Overflow, cancellations and collected failures aside. */
  #gapAt(): number {
    const excused = ['overflow', this.config.jobErrors === 'collect' && 'error'];
    const missing = this.dropped.filter(
      (item) =>
        !this.#refused.includes(item) &&
        !this.#skipped.has(item) &&
        !excused.includes(this.#reasons.get(item)!),
    );
    return Math.min(...missing.map(({ id }) => id));
  }

  #runsOf(item: Item): StartedJob[] {
    return this.jobs.started.filter(({ name }) => parseInt(name) === item.id);
  }

  #inSlots(): Item[] {
    return this.#unfinished().filter((item) => this.#started.has(item) && !this.#unattempted.has(item));
  }

  #unfinished(): Item[] {
    return this.held().filter((item) => !this.#hasCompleted(item));
  }

  /** The values whose run is under way in a slot. */
  #running(): Item[] {
    return this.jobs.names
      .map((name) => this.taken[parseInt(name)])
      .filter((item) => !this.#unattempted.has(item));
  }

  // A job can still end from inside the cleanup that is about to cancel it.
  #hasCompleted(item: Item): boolean {
    return this.#runsOf(item).some(({ ending, signal }) => ending === 'end' && !signal!.aborted);
  }

  #hasPassedAll(item: Item): boolean {
    return this.#hasCompleted(item) && this.#hasPassedOutput(item);
  }

  #hasPassedOutput(item: Item): boolean {
    const outputs = this.#runsOf(item).flatMap((run) =>
      run.outputs.slice(0, this.#abortedAfter.get(run.name)),
    );
    return outputs.every((output) => this.#outputs.includes(output));
  }

  #noteDeliveries(): void {
    const gapAt = this.config.ordered && this.#isHalted() ? this.#gapAt() : Infinity;
    for (const item of this.#started) {
      const isUndecided = item.id > gapAt && (!this.outcome.ending || this.dropped.includes(item));
      if (!isUndecided && !this.delivered.includes(item) && this.#hasPassedAll(item)) this.deliver(item);
    }
  }
}

function isOver({ ending, signal }: StartedJob): boolean {
  return !!ending || signal!.aborted;
}
