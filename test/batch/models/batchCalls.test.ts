import fc from 'fast-check';
import { Observable, Subscription, type Subscriber } from 'rxjs';
import { batchCalls, Limiter } from '../../../src/index.js';
import { oneOf, pick } from '../../harness/commands.js';
import type { Model, Rig } from '../../harness/suite.js';
import { testSuite } from '../../harness/testSuite.js';
import { Trace } from '../../harness/trace.js';
import type { World } from '../../harness/world.js';

interface Config {
  maxSize: number;
  maxWait: number;
  /** The concurrency of the limiter, if there is one. */
  slots?: number;
}

/** An answer in which the key `a` has an error, or is missing. */
type Answer = 'array' | 'error for a' | 'map without a' | 'fails';

interface Controls {
  call(key: string): void;
  leave(position: number): void;
  answer(position: number, answer: Answer): void;
  tick(): void;
}

interface Batch {
  readonly dueAt: number;
  state: 'gathering' | 'waiting' | 'sent';
  isFull?: boolean;
  keys: string[];
  calls: { id: number; key: string }[];
}

class BatchModel implements Model, Controls {
  readonly trace = new Trace();
  #batches: Batch[] = [];
  #calls = 0;
  #now = 0;

  constructor(private readonly config: Config) {}

  call(key: string): void {
    const unsent = this.#batches.filter(({ state }) => state !== 'sent');
    let batch = unsent.find(({ keys }) => keys.includes(key)) ?? unsent.find(({ isFull }) => !isFull);
    if (!batch)
      this.#batches.push(
        (batch = { dueAt: this.#now + this.config.maxWait, state: 'gathering', keys: [], calls: [] }),
      );
    if (!batch.keys.includes(key)) batch.keys.push(key);
    batch.calls.push({ id: this.#calls++, key });
    batch.isFull ||= batch.keys.length === this.config.maxSize;
  }

  leave(position: number): void {
    const call = pick(
      this.#batches.flatMap(({ calls }) => calls).sort((a, b) => a.id - b.id),
      position,
    );
    const batch = this.#batches.find(({ calls }) => calls.includes(call!));
    if (!batch) return;
    batch.calls = batch.calls.filter((other) => other !== call);
    if (batch.state !== 'sent')
      batch.keys = batch.keys.filter((key) => batch.calls.some((other) => other.key === key));
    if (batch.calls.length === 0) this.#forget(batch);
  }

  answer(position: number, answer: Answer): void {
    const batch = pick(this.#sent(), position);
    if (!batch) return;
    for (const { id, key } of batch.calls) {
      const ofA = { array: 'A', 'error for a': 'Error', 'map without a': 'NotFoundError' };
      this.trace.record(
        `call ${id}`,
        answer === 'fails' ? 'refused' : key === 'a' ? ofA[answer] : key.toUpperCase(),
      );
    }
    this.#forget(batch);
  }

  tick(): void {
    this.#now++;
  }

  settle(): void {
    for (const batch of this.#batches) {
      if (batch.state === 'gathering' && (batch.isFull || batch.dueAt <= this.#now)) batch.state = 'waiting';
      if (batch.state === 'waiting' && this.#sent().length < (this.config.slots ?? Infinity))
        batch.state = 'sent';
    }
  }

  state(): object {
    return {
      loads: this.#sent().map(({ keys }) => keys),
      timers: this.#batches.filter(({ state }) => state === 'gathering').length,
    };
  }

  #sent(): Batch[] {
    return this.#batches.filter(({ state }) => state === 'sent');
  }

  #forget(batch: Batch): void {
    this.#batches = this.#batches.filter((other) => other !== batch);
  }
}

class BatchRig implements Rig, Controls {
  readonly #limiter: Limiter | undefined;
  readonly #get: (key: string) => Observable<string>;
  readonly #loads = new Map<Subscriber<(string | Error)[] | Map<string, string>>, readonly string[]>();
  readonly #calls = new Set<Subscription>();
  #count = 0;

  constructor(
    private readonly world: World,
    { maxSize, maxWait, slots }: Config,
  ) {
    this.#limiter = slots ? new Limiter({ concurrency: slots }) : undefined;
    const load = (keys: readonly string[]) => {
      world.require(
        keys.length > 0 && keys.length <= maxSize && new Set(keys).size === keys.length,
        'a batch has distinct keys, up to maxSize',
      );
      world.callback('load');
      return new Observable<(string | Error)[] | Map<string, string>>((subscriber) => {
        this.#loads.set(subscriber, keys);
        subscriber.add(() => (this.#loads.delete(subscriber), world.handler('teardown')));
      });
    };
    this.#get = batchCalls(load, { maxSize, maxWait, limiter: this.#limiter, scheduler: world.clock });
  }

  call(key: string): void {
    const { world } = this;
    const name = `call ${this.#count++}`;
    const call = new Subscription(() => this.#calls.delete(call));
    const hear = (what: string) => (
      call.unsubscribe(),
      world.trace.record(name, what),
      world.handler('answer')
    );
    this.#calls.add(call);
    new Observable<string>(
      (subscriber) => (call.add(subscriber), this.#get(key).subscribe(subscriber)),
    ).subscribe({
      next: (value) => (
        world.require(value === key.toUpperCase(), 'each caller gets its own value'),
        hear(value)
      ),
      error: (error) => hear(error?.name ?? error),
    });
  }

  leave(position: number): void {
    pick([...this.#calls], position)?.unsubscribe();
  }

  answer(position: number, answer: Answer): void {
    const [subscriber, keys] = pick([...this.#loads], position) ?? [];
    if (!subscriber) return;
    if (answer === 'fails') return subscriber.error('refused');
    if (answer === 'map without a')
      subscriber.next(new Map(keys!.filter((key) => key !== 'a').map((key) => [key, key.toUpperCase()])));
    else
      subscriber.next(
        keys!.map((key) => (key === 'a' && answer !== 'array' ? new Error() : key.toUpperCase())),
      );
    subscriber.complete();
  }

  tick(): void {
    this.world.tick();
  }

  state(): object {
    return { loads: [...this.#loads.values()], timers: this.world.clock.timers };
  }

  checkAtRest(): void {
    const { world } = this;
    const isBusy = this.#loads.size + world.clock.timers > 0;
    world.require(isBusy === this.#calls.size > 0, 'a load or the timer runs just while somebody waits');
    world.require(
      (this.#limiter?.running ?? this.#loads.size) === this.#loads.size,
      'each load counts once at the limiter',
    );
    world.require(world.clock.mostTimers <= 1, 'there is never more than one timer');
  }

  windDown(): void {
    for (let turns = 0; turns < 100 && this.#calls.size > 0; turns++) {
      this.answer(0, 'array');
      this.tick();
    }
  }

  checkAtEnd(): void {
    this.checkAtRest();
    this.world.require(this.#calls.size === 0 && !this.#limiter?.waiting, 'every caller is answered');
  }
}

describe('batchCalls', () => {
  const positions = oneOf(0, 1, 2, 3);
  testSuite<Config, Controls>(
    {
      configs: fc.record({
        maxSize: oneOf(1, 2, 3, Infinity),
        maxWait: oneOf(0, 1, 3),
        slots: oneOf(undefined, 1, 2),
      }),
      commands: {
        call: [40, [oneOf('a', 'b', 'c', 'd', 'e')]],
        leave: [10, [positions]],
        answer: [12, [positions, oneOf<Answer>('array', 'array', 'error for a', 'map without a', 'fails')]],
        tick: [15],
      },
      callbacks: ['load', 'answer', 'answer', 'teardown'],
      rig: (world, config) => new BatchRig(world, config),
      model: (config) => new BatchModel(config),
    },
    1200,
  );
});
