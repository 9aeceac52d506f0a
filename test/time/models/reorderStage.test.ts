import fc from 'fast-check';
import { from } from 'rxjs';
import { reorderStage } from '../../../src/index.js';
import { oneOf } from '../../harness/commands.js';
import {
  keys,
  POISON,
  stageCallbacks,
  stageCommands,
  stageConfigs,
  type Item,
  type StageConfig,
  type StageControls,
} from '../../harness/stage.js';
import { StageModel, type Held } from '../../harness/stageModel.js';
import { StageRig } from '../../harness/stageRig.js';
import { testSuite } from '../../harness/testSuite.js';
import { record } from '../../support/record.js';
import { seeded } from '../../support/seeded.js';

interface Config extends StageConfig {
  lateness: number;
  timeout?: number;
  isBig: boolean;
}

/** Positions rise with the ids, and the amount is the jitter. */
const positionOf = ({ id, amount }: Item) => (id >> 1) + amount;
const byPosition = (a: Item, b: Item) => positionOf(a) - positionOf(b) || a.id - b.id;

class ReorderModel extends StageModel<Config> {
  #highest = -Infinity;
  #lastLeft = -Infinity;

  protected accept(item: Held): void {
    if (item.key === POISON) return this.failOn(item, undefined);
    if (positionOf(item) < this.#lastLeft) return this.drop([item], 'late');
    this.#highest = Math.max(this.#highest, positionOf(item));
    this.held.push(item);
    this.#releaseUpTo((each) => this.#highest - positionOf(each) >= this.config.lateness);
    if (!this.held.includes(item)) return;
    const [lowest] = this.held.toSorted(byPosition);
    this.forget([item]);
    this.admit(item, this.held.length > 0 ? [lowest, ...this.held.slice(1)] : []);
  }

  protected advance(): void {
    this.#releaseUpTo(
      ({ arrivedAt }) => this.sourceEnded || arrivedAt + (this.config.timeout ?? Infinity) <= this.now,
    );
  }

  protected needsTimer(): boolean {
    return this.config.timeout !== undefined && this.held.length > 0;
  }

  /** Lets the values leave that are due, with all before them. */
  #releaseUpTo(isDue: (item: Held) => boolean): void {
    const sorted = this.held.toSorted(byPosition);
    for (const item of sorted.slice(0, sorted.findLastIndex(isDue) + 1)) {
      this.#lastLeft = positionOf(item);
      this.emit(item.id, [item]);
    }
  }
}

class ReorderRig extends StageRig<Config> {
  start(): void {
    const { lateness, timeout, isBig } = this.config;
    const at = (item: Item) =>
      isBig ? 2n ** 60n + BigInt(positionOf(this.read('at', item))) : positionOf(this.read('at', item));
    const stage = reorderStage(at, { ...this.policyOptions(), lateness, timeout });
    this.outcome.watch(this.source.observable.pipe(stage), (item) => {
      const last = this.delivered.at(-1);
      this.world.require(
        !last || byPosition(last, item) < 0,
        'values leave by position, and ties by arrival',
      );
      return this.deliver(item);
    });
  }
}

describe('reorderStage', () => {
  const options = fc.record({
    lateness: oneOf(0, 1, 2, 4, Infinity),
    timeout: oneOf(undefined, 0, 2, 3),
    isBig: fc.boolean(),
  });
  testSuite<Config, StageControls>(
    {
      configs: stageConfigs(options).filter(({ overflow }) => overflow !== 'valve'),
      commands: { ...stageCommands, next: [50, [keys, oneOf(0, 1, 2, 3, 4)]] },
      callbacks: [...stageCallbacks, 'at'],
      rig: (world, config) => new ReorderRig(world, config),
      model: (config) => new ReorderModel(config),
    },
    800,
  );

  it('is a stable sort where no value is more than lateness behind', () => {
    const property = fc.property(fc.array(fc.nat(6), { maxLength: 60, size: 'max' }), (jitters) => {
      const values = jitters.map((jitter, id) => ({ id, time: id + jitter }));
      const seen = record(from(values).pipe(reorderStage(({ time }) => time, { lateness: 5 })));
      expect(seen.values).toEqual(values.toSorted((a, b) => a.time - b.time));
    });
    fc.assert(property, seeded(200));
  });
});
