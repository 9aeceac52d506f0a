import fc from 'fast-check';
import { Subject } from 'rxjs';
import type { SharedBarrier } from '../../src/threads/index.js';
import { seeded } from '../support/seeded.js';
import { Model, TIMEOUT, type Plan } from './model.js';
import {
  attempt,
  follow,
  microtasks,
  stateOf,
  twoThreads,
  useSimulatedHost,
  type Followed,
} from './support.js';

useSimulatedHost();

/** The real barrier, through two objects that stand for two threads. */
class Rig {
  readonly threads: SharedBarrier[];
  readonly waiters: Partial<Followed>[] = [];
  readonly controllers: AbortController[] = [];
  readonly gates: Subject<void>[] = [];
  readonly actions: string[] = [];

  constructor(parties: number) {
    this.threads = twoThreads(parties);
  }

  arrive(plan: Plan): void {
    const [id, barrier, controller] = [this.waiters.length, this.threads[plan.thread], new AbortController()];
    this.controllers.push(controller);
    this.gates.push(new Subject());
    if (plan.signal === 'aborted') controller.abort(`signal ${id}`);
    const act = (generation: number) => {
      this.actions.push(`${id} for ${generation}`);
      if (plan.action === 'throws') throw `action ${id}`;
      return plan.action === 'waits' ? this.gates[id] : 'ignored';
    };
    const action = plan.action === 'none' ? undefined : act;
    const signal = plan.signal === 'none' ? undefined : controller.signal;
    const options = { action, signal, timeout: plan.hasTimeout ? TIMEOUT : undefined };
    if (plan.way === 'arrive') this.waiters.push(follow(barrier.arrive(options)));
    else if (plan.way === 'waitSync')
      this.waiters.push({ outcome: attempt(() => barrier.waitSync({ action, timeout: 0 })) });
    else {
      const record = (outcome: unknown) => (this.waiters[id].outcome = outcome);
      this.waiters.push({});
      barrier.wait(options).then(record, record);
    }
  }
}

type Command = (rig: Rig, model: Model) => void;

function command(name: string, run: Command): Command {
  return Object.assign(run, { [fc.toStringMethod]: () => name });
}

const aThread = fc.constantFrom(0, 1);

const anArrival = fc
  .record<Plan>({
    thread: aThread,
    way: fc.constantFrom('arrive', 'arrive', 'arrive', 'wait', 'wait', 'waitSync'),
    action: fc.constantFrom(
      'none',
      'none',
      'none',
      'returns',
      'returns',
      'waits',
      'waits',
      'waits',
      'throws',
    ),
    hasTimeout: fc.constantFrom(false, false, true),
    signal: fc.constantFrom('none', 'none', 'none', 'live', 'live', 'live', 'aborted'),
  })
  .map((plan): Plan => {
    if (plan.way !== 'waitSync') return plan;
    return { ...plan, signal: 'none', action: plan.action === 'waits' ? 'none' : plan.action };
  })
  .map((plan) => command(JSON.stringify(plan), (rig, model) => (rig.arrive(plan), model.arrive(plan))));

const aDeparture = fc.integer({ min: 1, max: 5 }).map((age) =>
  command(`leave ${age} back`, (rig, model) => {
    const waiter = model.waiters.at(-age);
    if (waiter?.signal === 'live') {
      rig.controllers[waiter.id].abort(`signal ${waiter.id}`);
      model.abortSignal(waiter);
    } else if (waiter?.way === 'arrive') {
      rig.waiters[waiter.id].subscription!.unsubscribe();
      model.unsubscribe(waiter);
    }
  }),
);

const endAction = command('end action', (rig, model) => {
  if (model.actor) rig.gates[model.actor.id].complete();
  model.endAction();
});

const failAction = command('fail action', (rig, model) => {
  if (model.actor) rig.gates[model.actor.id].error(`action ${model.actor.id}`);
  model.failAction();
});

const anAbort = aThread.map((thread) =>
  command(`abort on ${thread}`, (rig, model) => {
    const cause = `abort after ${model.waiters.length}`;
    rig.threads[thread].abort(cause);
    model.abort(thread, cause);
  }),
);

const aReset = fc.tuple(aThread, fc.constantFrom('if broken', 'if broken', 'always')).map(([thread, when]) =>
  command(`reset on ${thread} ${when}`, (rig, model) => {
    if (when !== 'always' && !model.broken) return;
    rig.threads[thread].reset();
    model.reset();
  }),
);

const aCommand = fc.oneof(
  { weight: 18, arbitrary: anArrival },
  { weight: 7, arbitrary: aReset },
  { weight: 4, arbitrary: fc.constant(endAction) },
  { weight: 3, arbitrary: aDeparture },
  fc.constant(failAction),
  anAbort,
);

function expectSame(rig: Rig, model: Model): void {
  const busy = model.line.filter(
    (waiter, place) => !waiter.hasEnded || (waiter.way !== 'waitSync' && (place + 1) % model.parties === 0),
  );
  expect({
    ...stateOf(rig.threads[0]),
    outcomes: rig.waiters.map(({ outcome }) => outcome),
    actions: rig.actions,
    running: rig.gates.flatMap((gate, id) => (gate.observed ? [id] : [])),
    timers: jest.getTimerCount(),
  }).toEqual({
    waiting: model.line.length,
    broken: model.broken !== undefined,
    generation: model.generation,
    outcomes: model.waiters.map(({ outcome }) => outcome),
    actions: model.actions,
    running: model.actor ? [model.actor.id] : [],
    timers: new Set(busy.map(({ thread }) => thread)).size,
  });
}

it('SharedBarrier does what its model does, for any commands on two threads', async () => {
  const commands = fc.array(aCommand, { maxLength: 30, size: 'max' });
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 3 }), commands, async (parties, script) => {
    jest.clearAllTimers();
    const [rig, model] = [new Rig(parties), new Model(parties)];
    for (const run of script) {
      run(rig, model);
      await microtasks();
      jest.advanceTimersByTime(1);
      model.tick();
      await microtasks();
      expectSame(rig, model);
    }
  });
  await fc.assert(property, seeded(400));
});
