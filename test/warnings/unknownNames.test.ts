import { runInNewContext } from 'node:vm';
import { EMPTY, NEVER } from 'rxjs';
import { SharedBarrier } from '../../src/threads/index.js';
import { upTo } from '../support/record.js';
import * as lib from './warnings.js';

const warnings = lib.collectWarnings();
const work = () => EMPTY;
const pool = (options: object) => lib.fanOut(work, Object.assign(options, { concurrency: 1 }));
const limiter = (options: object) => new lib.Limiter(options);
const rate = { limit: 1, interval: 1 };

const takers: Record<string, (options: object) => unknown> = {
  barrierZip: (options) => lib.barrierZip([], options),
  barrierZipWith: (options) => lib.barrierZipWith([], options),
  barrierJoin: (options) => lib.barrierJoin([], { at: Number, ...options }),
  barrierMerge: (options) => lib.barrierMerge([], { marker: Number, ...options }),
  batchCalls: (options) => lib.batchCalls(work, options),
  generationBuffer: (options) => lib.generationBuffer(1, options),
  awaitBarrier: (options) => lib.awaitBarrier(new lib.CyclicBarrier(1), options),
  CyclicBarrier: (options) => new lib.CyclicBarrier(1, options),
  'CyclicBarrier.wait': (options) => new lib.CyclicBarrier(1).wait(options),
  'Party.arrive': (options) => new lib.Phaser().register().arrive(options),
  'SharedBarrier.wait': (options) => SharedBarrier.create(1).wait(options),
  Phaser: (options) => new lib.Phaser(options),
  backoff: (options) => lib.backoff(options),
  broadcast: (options) => lib.broadcast([], options),
  fanOut: pool,
  gather: (options) => lib.gather([], work, { concurrency: 1, ...options }),
  gatherSettled: (options) => lib.gatherSettled([], work, { concurrency: 1, ...options }),
  supersteps: (options) =>
    lib.supersteps(0, { parties: 1, step: work, merge: () => 0, until: Boolean, ...options }),
  WaitGroup: (options) => new lib.WaitGroup(options),
  'WaitGroup.stop': (options) => new lib.WaitGroup().stop(options),
  Limiter: limiter,
  'Limiter.run': (options) => limiter({}).run(() => 0, options),
  'Limiter.pauseFor': (options) => limiter({}).pauseFor(1, options),
  'Limiter.clearPause': (options) => limiter({}).clearPause(options),
  'Limiter.peek': (options) => limiter({}).peek(options),
  limitBy: (options) => lib.limitBy(limiter({}), options),
  delayStage: (options) => lib.delayStage(1, options),
  expireAfter: (options) => lib.expireAfter(1, options),
  paceStage: (options) => lib.paceStage(1, options),
  reorderStage: (options) => lib.reorderStage(Number, { lateness: 1, ...options }),
  pull: (options) => lib.pull([], options),
  toAsyncIterable: (options) => lib.toAsyncIterable(NEVER, options),
  valveStage: (options) => lib.valveStage(new lib.Valve(), options),
};

it.each(Object.entries(takers))('%s warns once of an unknown name, and lists its options', (caller, call) => {
  call({});
  expect(warnings).toEqual([]);
  call({ colour: 'red' });
  call({ colour: 'blue' });
  expect(warnings).toEqual([
    expect.stringMatching(`^${caller}: "colour" is not an option, and is ignored. The options are \\w+`),
  ]);
});

it.each<[(options: object) => unknown, object, string]>([
  [limiter, { maxConcurrent: 2 }, 'Write concurrency instead.'],
  [limiter, { intervalCap: 2 }, 'Write rate: { limit, interval } instead.'],
  [limiter, { minTime: 2 }, 'Write rate: { limit: 1, interval } instead.'],
  [limiter, { timeout: 2 }, 'Write timeout in the options of fanOut instead.'],
  [limiter, { autoStart: false }, 'To start nothing yet, call pause() on a Limiter.'],
  [limiter, { concurency: 2 }, 'Did you mean concurrency?'],
  [limiter, { PERKEY: {} }, 'Did you mean perKey?'],
  [limiter, { rates: [] }, 'Did you mean rate?'],
  [limiter, { rat: [] }, 'Did you mean rate?'],
  [limiter, { role: [] }, 'The options are concurrency, rate, capacity, perKey, scheduler.'],
  [limiter, { constructor: 1 }, 'The options are concurrency, rate, capacity, perKey, scheduler.'],
  [
    limiter,
    { perKey: { maxConcurrent: 1 } },
    '"perKey.maxConcurrent" is not an option, and is ignored. Write concurrency instead.',
  ],
  [limiter, { rate: { ...rate, weight: true } }, 'Did you mean rate.weighted?'],
  [
    limiter,
    {
      perKey: {
        rate: [
          { ...rate, form: 'end' },
          { ...rate, form: 'end' },
        ],
      },
    },
    '"perKey.rate[0].form" is not an option, and is ignored. The options are limit, interval, weighted, from.',
  ],
  [pool, { retries: 2 }, 'Write retry: { count } instead.'],
  [pool, { retry: { count: 1, retries: 2 } }, 'Write retry: { count } instead.'],
  [pool, { retry: { count: 1, dealy: 2 } }, 'Did you mean retry.delay?'],
  [pool, { retry: { count: 1, shouldRetry: work } }, 'Write retry: { count, when } instead.'],
  [pool, { retry: { count: 1, minTimeout: 5 } }, 'Write retry: { count, delay: backoff('],
  [pool, { rate }, 'Write rate: { limit, interval } in the options of Limiter instead.'],
  [takers.batchCalls, { maxBatchSize: 2 }, 'Write maxSize instead.'],
  [takers.batchCalls, { cache: false }, 'batchCalls caches nothing, so leave it out.'],
  [takers.batchCalls, { cacheKeyFn: String }, 'call with a string or a number.'],
])('says what to write: %#', (call, options, advice) => {
  call(options);
  expect(warnings).toEqual([expect.stringContaining(advice)]);
});

describe.each([
  ['maxConcurrent', 'Limiter', 'concurrency'],
  ['reservoir', 'Limiter', 'rate'],
  ['minTime', 'Limiter', 'rate'],
  ['highWater', 'Limiter', 'capacity'],
  ['strategy', 'fanOut', 'overflow'],
  ['expiration', 'fanOut', 'timeout'],
  ['stopOnError', 'fanOut', 'jobErrors'],
  ['retries', 'fanOut', 'retry'],
  ['minTimeout', 'fanOut', 'retry'],
  ['onFailedAttempt', 'fanOut', 'retry'],
  ['shouldRetry', 'fanOut', 'retry'],
  ['maxRetryTime', 'fanOut', 'deadline'],
  ['maxBatchSize', 'batchCalls', 'maxSize'],
  ['batchScheduleFn', 'batchCalls', 'maxWait'],
])("another library's %s", (name, owner, option) => {
  const advice = `Write ${option}(: {.*})?`;

  it(`is ${option} in ${owner}`, () => {
    takers[owner]({ [name]: 1 });
    expect(warnings).toEqual([expect.stringMatching(`${advice} instead\\.$`)]);
  });

  it(`leads to ${owner} from a function that has no such option`, () => {
    takers.backoff({ [name]: 1 });
    expect(warnings).toEqual([expect.stringMatching(`${advice} in the options of ${owner} instead\\.$`)]);
  });
});

it('our own concurrency leads to Limiter from a function that has none', () => {
  takers.batchCalls({ concurrency: 1 });
  expect(warnings).toEqual([expect.stringContaining('Write concurrency in the options of Limiter instead.')]);
});

it('a slip in a rate is one mistake, wherever that rate stands', () => {
  const slip = { ...rate, form: 'end' };
  limiter({ rate: slip });
  limiter({ rate: upTo(12).map(() => slip) });
  expect(warnings).toEqual([expect.stringContaining('"rate.form"')]);
});

it('warns of each name, in each function, and before a refusal that the slip causes', () => {
  limiter({ colour: 1, size: 1 });
  expect(() => lib.fanOut(work, { colour: 1, concurency: 1 } as never)).toThrow('concurrency must be');
  expect(warnings.map((text) => text.split(' is ')[0])).toEqual([
    'Limiter: "colour"',
    'Limiter: "size"',
    'fanOut: "colour"',
    'fanOut: "concurency"',
  ]);
});

it('a warning changes nothing, and runs no getter', () => {
  const read = jest.fn();
  const options = Object.defineProperty({ maxConcurrent: 2 }, 'lazy', {
    get: () => read(),
    enumerable: true,
  });
  expect([limiter(options).concurrency, read.mock.calls, warnings.length]).toEqual([Infinity, [], 1]);
});

describe('gives no warning', () => {
  class Settings {
    colour = 'red';
  }
  const label = (owner: object) => owner;

  it.each<[string, object & ThisType<Record<string, CallableFunction>>]>([
    ['for a value of undefined', { colour: undefined }],
    ['for an instance of a class', new Settings()],
    [
      'for a name that a method reads',
      {
        colour: 'red',
        key() {
          return this.colour;
        },
      },
    ],
    [
      'for one that a getter reads',
      {
        most: 1,
        get capacity() {
          return this.most;
        },
      },
    ],
    [
      'for a helper, and what it reads',
      {
        n: 1,
        name() {
          return this.n;
        },
        key() {
          return this.name();
        },
      },
    ],
    [
      'where a method passes this on',
      {
        colour: 'red',
        key() {
          return label(this);
        },
      },
    ],
  ])('%s', (_name, options) => {
    pool(options);
    expect(warnings).toEqual([]);
  });
});

it('gives no warning for the other members of an instance, wherever it serves as options', () => {
  class Quota {
    limit = 1;
    interval = 1;
    vendor = 'acme';
  }
  limiter({ rate: new Quota() });
  expect(warnings).toEqual([]);
  limiter({ rate: { ...new Quota() } });
  expect(warnings).toEqual([expect.stringContaining('"rate.vendor"')]);
});

describe('warns all the same', () => {
  class Service {
    readonly colour = 'red';
    readonly options = {
      colour: 'red',
      key: () => this.colour,
      recover: async (_error: unknown) => this.colour,
    };
  }

  it.each<[string, object]>([
    ['where only arrow functions use this', new Service().options],
    [
      'where a method reads another name',
      {
        colour: 'red',
        size: 1,
        key() {
          return (this as { size: 1 }).size;
        },
      },
    ],
    ['in an object with no prototype', Object.assign(Object.create(null), { colour: 'red' })],
  ])('%s', (_name, options) => {
    pool(options);
    expect(warnings).toEqual([expect.stringContaining('"colour"')]);
  });

  // From text, since a compiler would lay them all out alike.
  it.each(['value => this.colour', 'value=>this.colour', 'async $=>this.colour', 'async(a,b)=>this.colour'])(
    'beside the arrow function %s',
    (source) => {
      pool({ colour: 'red', recover: runInNewContext(source) });
      expect(warnings).toEqual([expect.stringContaining('"colour"')]);
    },
  );
});
