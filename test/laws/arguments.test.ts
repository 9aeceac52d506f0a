// A bad argument throws at the call, and the message names the function, the option, what is allowed and what came.
import { asyncScheduler, EMPTY, NEVER, of } from 'rxjs';
import * as lib from '../../src/index.js';
import { record } from '../support/record.js';

// The calls below break the types on purpose.
const api = lib as unknown as Record<
  keyof typeof lib,
  ((...args: unknown[]) => never) & (new (...args: unknown[]) => never)
>;
const work = () => EMPTY;
const valve = new lib.Valve();
const barrier = new lib.CyclicBarrier(2);
const party = new lib.Phaser().register();
const group = new lib.WaitGroup();

/** What is allowed, and bad values with the error that each gives and how it is shown. */
type Kind = [string, ...[unknown, ErrorConstructor, string][]];

const count: Kind = [
  'a whole number of at least 1',
  [0, RangeError, '0'],
  [1.5, RangeError, '1.5'],
  [Infinity, RangeError, 'Infinity'],
  ['2', TypeError, '"2"'],
  [2n, TypeError, '2n'],
];
const limit: Kind = [
  'a whole number of at least 1, or Infinity',
  [0, RangeError, '0'],
  [NaN, RangeError, 'NaN'],
  [-Infinity, RangeError, '-Infinity'],
  [null, TypeError, 'null'],
];
const duration: Kind = [
  'a number of ms, 0 or more',
  [-1, RangeError, '-1'],
  [NaN, RangeError, 'NaN'],
  ['5', TypeError, '"5"'],
];
const callback: Kind = [
  'a function',
  [Object.create(null), TypeError, '[object Object]'],
  [Symbol('s'), TypeError, 'Symbol(s)'],
];
const flag: Kind = ['true or false', [1, TypeError, '1']];
const scheduler: Kind = [
  'an RxJS scheduler',
  [{ now: work }, TypeError, '[object Object]'],
  [{ schedule: work }, TypeError, '[object Object]'],
];
const input: Kind = [
  'an Observable, promise, iterable or stream',
  [5, TypeError, '5'],
  [null, TypeError, 'null'],
  [work, TypeError, '[object Function]'],
];
const notifier: Kind = [
  'an AbortSignal, Observable, promise, iterable or stream',
  [new AbortController(), TypeError, '[object AbortController]'],
  ['SIGTERM', TypeError, '"SIGTERM"'],
];
const signal: Kind = [
  'an AbortSignal',
  [new EventTarget(), TypeError, '[object EventTarget]'],
  [{ aborted: false }, TypeError, '[object Object]'],
];
const aValve: Kind = [
  'a Valve',
  [{ hold: work }, TypeError, '[object Object]'],
  [{ open$: NEVER }, TypeError, '[object Object]'],
];
const due: Kind = [
  'a number of ms or a valid Date, or a function that returns one',
  [NaN, RangeError, 'NaN'],
  ['5', TypeError, '"5"'],
  [new Date(NaN), TypeError, '[object Date]'],
];
const collection: Kind = [
  'an array or a record',
  [NEVER, TypeError, '[object Observable]'],
  [new Set(), TypeError, '[object Set]'],
  [null, TypeError, 'null'],
  [5, TypeError, '5'],
];
const choice = (allowed: string): Kind => [
  allowed,
  ['other', RangeError, '"other"'],
  [true, TypeError, 'true'],
];

const policies = '"error" or "dropNewest" or "dropOldest"';
const unvalved = {
  capacity: limit,
  overflow: choice(policies),
  onDrop: callback,
  signal,
  delayError: flag,
  scheduler,
};
const shared = { ...unvalved, overflow: choice(`${policies} or a Valve`) };
const aligning = { capacity: limit, onDrop: callback, signal, scheduler, timeout: duration, valve: aValve };
const zip = {
  ...unvalved,
  valve: aValve,
  action: callback,
  timeout: duration,
  fill: callback,
  onTimeout: choice('"error" or "fill"'),
  onUneven: choice('"complete" or "error" or "fill"'),
};
const gathering = {
  concurrency: limit,
  key: callback,
  priority: callback,
  timeout: duration,
  deadline: due,
  capacity: limit,
  signal,
  scheduler,
};
const pool = { ...shared, timeout: duration, stop: notifier, grace: duration };
const meeting = { action: callback, onCancel: choice('"break" or "withdraw"'), scheduler };
const waiting = { timeout: duration, signal };
const limiter = new lib.Limiter({
  rate: [9, 5, 7].map((points) => ({ limit: points, interval: 1, weighted: true })),
});
const aLimiter: Kind = [
  'a Limiter',
  [{ running: 0, waiting: 0, pauseFor: work }, TypeError, '[object Object]'],
  [null, TypeError, 'null'],
];
const finiteMs: Kind = [
  'a finite number of ms, 0 or more',
  [-1, RangeError, '-1'],
  [Infinity, RangeError, 'Infinity'],
  ['5', TypeError, '"5"'],
];
const claim: Record<string, Kind> = {
  priority: [
    'a finite number',
    [NaN, RangeError, 'NaN'],
    [-Infinity, RangeError, '-Infinity'],
    ['1', TypeError, '"1"'],
  ],
  weight: ['a finite number, 0 or more', [-1, RangeError, '-1'], [Infinity, RangeError, 'Infinity']],
};
const tooHeavy: Kind = ['at most 5, the limit of a weighted rate', [5.5, RangeError, '5.5']];
const withRate = (rate: object) => new api.Limiter({ rate: { limit: 1, interval: 1, ...rate } });
const poolWith = (given: object) => api.fanOut(work, { concurrency: 1, ...given });
const steps = { parties: 1, step: work, merge: work, until: work };

type Options = Record<string, unknown>;
const merged = (base: Options, options: unknown) =>
  options?.constructor === Object ? { ...base, ...options } : options;

const options: [string, (options: never) => unknown, Record<string, Kind>][] = [
  ['barrierZip', (o) => lib.barrierZip([NEVER], o), zip],
  ['barrierZipWith', (o) => lib.barrierZipWith([NEVER], o), zip],
  [
    'barrierJoin',
    (o) => api.barrierJoin([NEVER], merged({ at: work }, o)),
    {
      ...aligning,
      overflow: choice(policies),
      at: callback,
      key: callback,
      repeats: choice('"drop" or "keep"'),
      lead: ["a party's name or index", [null, TypeError, 'null']],
      tolerance: [
        'a number or a bigint, 0 or more',
        [-1, RangeError, '-1'],
        [NaN, RangeError, 'NaN'],
        ['1', TypeError, '"1"'],
      ],
      match: choice('"nearest" or "latest"'),
      onMissing: choice('"drop" or "fill"'),
      fill: callback,
    },
  ],
  [
    'barrierMerge',
    (o) => api.barrierMerge([NEVER], merged({ marker: work }, o)),
    {
      ...aligning,
      overflow: choice('"error", or an array or record of a Valve per party'),
      marker: callback,
      onTimeout: choice('"error" or "skip"'),
    },
  ],
  [
    'generationBuffer',
    (o) => lib.generationBuffer(2, o),
    {
      ...unvalved,
      party: callback,
      generation: callback,
      timeout: duration,
      flush: input,
      capacity: [
        'a whole number of at least parties (2), or Infinity',
        [1, RangeError, '1'],
        [2.5, RangeError, '2.5'],
      ],
      start: ['a safe integer', [0.5, RangeError, '0.5'], [2 ** 53, RangeError, '9007199254740992']],
    },
  ],
  ['delayStage', (o) => lib.delayStage(1, o), { ...shared, bypass: notifier }],
  ['paceStage', (o) => lib.paceStage(1, o), { ...shared, bypass: notifier, limit: count }],
  ['expireAfter', (o) => lib.expireAfter(1, o), { ...shared, key: callback, cancel: input }],
  ['valveStage', (o) => lib.valveStage(new lib.Valve(), o), shared],
  ['awaitBarrier', (o) => lib.awaitBarrier(barrier, o), { ...shared, timeout: duration }],
  ['pull', (o) => lib.pull([], valve, o), { onDrop: callback, signal }],
  [
    'reorderStage',
    (o) => api.reorderStage(Number, merged({ lateness: 1 }, o)),
    {
      ...shared,
      overflow: choice(policies),
      timeout: duration,
      lateness: [
        'a number or a bigint, 0 or more',
        [-1, RangeError, '-1'],
        [-1n, TypeError, '-1n'],
        ['1', TypeError, '"1"'],
      ],
    },
  ],
  ['pull', (o) => lib.pull([], o), { onDrop: callback, signal }],
  [
    'fanOut',
    (o) => api.fanOut(work, merged({ concurrency: 1 }, o)),
    {
      ...pool,
      concurrency: limit,
      ordered: flag,
      key: callback,
      perKey: limit,
      priority: callback,
      limiter: aLimiter,
      weight: callback,
      retry: ['{ count, delay }', [3, TypeError, '3'], [null, TypeError, 'null']],
      recover: callback,
      cancelOn: callback,
      deadline: due,
      onStop: choice('"finish" or "drop"'),
      jobErrors: choice('"fail" or "collect" or "settle"'),
      lookahead: ['a whole number of at least 0, or Infinity', [-1, RangeError, '-1']],
    },
  ],
  [
    'Limiter',
    (o) => new lib.Limiter(o),
    {
      concurrency: limit,
      rate: ['{ limit, interval }, or an array of those', [5, TypeError, '5'], [null, TypeError, 'null']],
      scheduler,
    },
  ],
  ['gather', (o) => api.gather([], work, merged({ concurrency: 1 }, o)), { ...gathering, recover: callback }],
  ['gatherSettled', (o) => api.gatherSettled([], work, merged({ concurrency: 1 }, o)), gathering],
  ['Limiter.peek', (o) => limiter.peek(o), { weight: claim.weight }],
  ['Limiter.clearPause', (o) => limiter.clearPause(o), {}],
  [
    'backoff',
    (o) => lib.backoff(o),
    {
      initial: finiteMs,
      factor: ['a finite number of at least 1', [0.5, RangeError, '0.5'], [Infinity, RangeError, 'Infinity']],
      max: duration,
      jitter: [
        'a number from 0 to 1',
        [1.5, RangeError, '1.5'],
        [NaN, RangeError, 'NaN'],
        [true, TypeError, 'true'],
      ],
    },
  ],
  ['Limiter.run', (o) => limiter.run(() => 1, o), { ...claim, signal }],
  ['limitBy', (o) => lib.limitBy(limiter, o), claim],
  ['broadcast', (o) => lib.broadcast([work], o), pool],
  [
    'supersteps',
    (o) => api.supersteps(0, merged(steps, o)),
    { parties: count, step: callback, merge: callback, until: callback, signal },
  ],
  ['CyclicBarrier', (o) => new lib.CyclicBarrier(1, o), meeting],
  ['CyclicBarrier.arrive', (o) => barrier.arrive(o), waiting],
  ['CyclicBarrier.wait', (o) => barrier.wait(o), waiting],
  ['Phaser', (o) => new lib.Phaser(o), meeting],
  ['Party.arrive', (o) => party.arrive(o), waiting],
  ['Party.wait', (o) => party.wait(o), waiting],
  ['WaitGroup', (o) => new lib.WaitGroup(o), { cancelOnError: flag, scheduler }],
  ['WaitGroup.stop', (o) => group.stop(o), { grace: duration }],
];

const missing = (allowed: string): Kind => [allowed, [undefined, TypeError, 'undefined']];

const positional: [string, string, (value: never) => unknown, Kind][] = [
  ['barrierJoin', 'sources', (v) => api.barrierJoin(v, { at: work }), collection],
  ['barrierJoin', 'sources["b"]', (v) => api.barrierJoin({ b: v }, { at: work }), input],
  ['barrierMerge', 'sources', (v) => api.barrierMerge(v, { marker: work }), collection],
  ['barrierMerge', 'sources[1]', (v) => api.barrierMerge([NEVER, v], { marker: work }), input],
  ['barrierZip', 'sources', (v) => lib.barrierZip(v), collection],
  ['barrierZip', 'sources[1]', (v) => lib.barrierZip([NEVER, v]), input],
  ['barrierZip', 'sources["b"]', (v) => lib.barrierZip({ b: v }), input],
  [
    'barrierZipWith',
    'others',
    (v) => lib.barrierZipWith(v),
    ['an array', [{ a: NEVER }, TypeError, '[object Object]']],
  ],
  ['barrierZipWith', 'others[0]', (v) => lib.barrierZipWith([v]), input],
  ['generationBuffer', 'parties', (v) => lib.generationBuffer(v), count],
  ['delayStage', 'due', (v) => lib.delayStage(v), due],
  ['expireAfter', 'ttl', (v) => lib.expireAfter(v), due],
  [
    'paceStage',
    'interval',
    (v) => lib.paceStage(v),
    ['a finite number of ms, 0 or more', [-1, RangeError, '-1'], [Infinity, RangeError, 'Infinity']],
  ],
  ['valveStage', 'valve', (v) => lib.valveStage(v), aValve],
  ['pull', 'valve', (v) => lib.pull([], v), aValve],
  [
    'pull',
    'input',
    (v) => lib.pull(v, valve),
    ['an iterable, async iterable or stream', [NEVER, TypeError, '[object Observable]']],
  ],
  ['shareWhenReady', 'count', (v) => lib.shareWhenReady(v), count],
  ['fanOut', 'project', (v) => lib.fanOut(v, { concurrency: 1 }), callback],
  ['fanOut', 'concurrency', (v) => lib.fanOut(work, v), missing(limit[0])],
  [
    'fanOut',
    'retry.count',
    (v) => poolWith({ retry: { count: v } }),
    [
      'a whole number of at least 0, or Infinity',
      [-1, RangeError, '-1'],
      [0.5, RangeError, '0.5'],
      [undefined, TypeError, 'undefined'],
    ],
  ],
  [
    'fanOut',
    'retry.delay',
    (delay) => poolWith({ retry: { count: 1, delay } }),
    [`${finiteMs[0]}, or a function that returns one`, finiteMs[1], finiteMs[2], finiteMs[3]],
  ],
  ['fanOut', 'retry.when', (when) => poolWith({ retry: { count: 1, when } }), callback],
  ['Limiter', 'concurrency', (v) => (limiter.concurrency = v), limit],
  ['Limiter', 'rate.limit', (v) => withRate({ limit: v }), count],
  [
    'Limiter',
    'rate.limit',
    (v) => withRate({ limit: v, weighted: true }),
    ['a finite number above 0', [0, RangeError, '0'], [Infinity, RangeError, 'Infinity']],
  ],
  [
    'Limiter',
    'rate.interval',
    (interval) => withRate({ interval }),
    [...finiteMs, [undefined, TypeError, 'undefined']],
  ],
  ['Limiter', 'rate.weighted', (weighted) => withRate({ weighted }), flag],
  ['Limiter', 'rate.from', (from) => withRate({ from }), choice('"start" or "end"')],
  [
    'Limiter',
    'rate[1]',
    (v) => new lib.Limiter({ rate: [{ limit: 1, interval: 1 }, v] }),
    missing('a plain object'),
  ],
  [
    'Limiter.pauseFor',
    'ms',
    (v) => limiter.pauseFor(v),
    ['a finite number of ms', finiteMs[2], finiteMs[3], [-Infinity, RangeError, '-Infinity']],
  ],
  ['Limiter.run', 'task', (v) => limiter.run(v), callback],
  ['Limiter.run', 'weight', (weight) => limiter.run(() => 1, { weight }), tooHeavy],
  ['limitBy', 'limiter', (v) => lib.limitBy(v), [...aLimiter, [undefined, TypeError, 'undefined']]],
  ['limitBy', 'weight', (weight) => lib.limitBy(limiter, { weight }), tooHeavy],
  ['reorderStage', 'at', (v) => lib.reorderStage(v, { lateness: 1 }), callback],
  [
    'reorderStage',
    'lateness',
    (lateness) => api.reorderStage(Number, { lateness }),
    missing('a number or a bigint, 0 or more'),
  ],
  ['broadcast', 'workers', (v) => api.broadcast(v), collection],
  ['broadcast', 'workers["a"]', (v) => lib.broadcast({ a: v }), callback],
  ['supersteps', 'until', (until) => api.supersteps(0, { ...steps, until }), missing('a function')],
  ['CyclicBarrier', 'parties', (v) => new lib.CyclicBarrier(v), count],
  [
    'awaitBarrier',
    'barrier',
    (v) => lib.awaitBarrier(v),
    [
      "a CyclicBarrier, or a Party from a Phaser's register()",
      [new lib.Phaser(), TypeError, '[object Phaser]'],
    ],
  ],
  ['trackIn', 'group', (v) => lib.trackIn(v), ['a WaitGroup', [{}, TypeError, '[object Object]']]],
  ['WaitGroup.go', 'task', (v) => group.go(v), callback],
  ['WaitGroup.loop', 'step', (v) => group.loop(v), callback],
];

function expectRefusal(
  caller: string,
  name: string,
  call: (value: never) => unknown,
  [allowed, ...bad]: Kind,
) {
  for (const [value, Fault, shown] of bad) {
    expect(() => call(value as never)).toThrow(Fault);
    expect(() => call(value as never)).toThrow(
      new Error(`${caller}: ${name} must be ${allowed}; got ${shown}`),
    );
  }
}

describe.each(options)('%s', (caller, call, kinds) => {
  for (const [name, kind] of Object.entries(kinds)) {
    it(`refuses a bad ${name}`, () =>
      expectRefusal(caller, name, (value) => call({ [name]: value } as never), kind));
  }

  it('refuses options that are no object', () => {
    expectRefusal(caller, 'options', call, [
      'a plain object',
      [asyncScheduler, TypeError, '[object AsyncScheduler]'],
      [3, TypeError, '3'],
      [null, TypeError, 'null'],
      [[], TypeError, '[object Array]'],
    ]);
  });

  if (kinds.overflow === shared.overflow) {
    it('refuses a valve without a finite capacity', () => {
      const withValve = (capacity: unknown) => call({ overflow: valve, capacity } as never);
      const message = `${caller}: a valve as overflow needs capacity to be ${count[0]}; got Infinity. Change capacity, or do without a valve as overflow`;
      for (const capacity of [undefined, Infinity]) {
        expect(() => withValve(capacity)).toThrow(RangeError);
        expect(() => withValve(capacity)).toThrow(new Error(message));
      }
    });
  } else if (kinds.overflow) {
    it('refuses a valve', () =>
      expect(() => call({ overflow: valve, capacity: 5 } as never)).toThrow(TypeError));
  }
});

it.each(positional)('%s refuses a bad %s', expectRefusal);

it.each<[() => unknown, string]>([
  [
    () => lib.expireAfter(1, { cancel: NEVER }),
    'expireAfter: cancel needs key to be a function; got undefined. Set key, or do without cancel',
  ],
  [
    () => poolWith({ perKey: 2 }),
    'fanOut: perKey needs key to be a function; got undefined. Set key, or do without perKey',
  ],
  [
    () => poolWith({ weight: work }),
    'fanOut: weight needs limiter to be a Limiter; got undefined. Set limiter, or do without weight',
  ],
  [
    () => poolWith({ ordered: true, priority: work }),
    'fanOut: priority and ordered cannot be used together; leave one of them out',
  ],
])('options that do not go together say what to do: %#', (call, message) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(new Error(message));
});

it.each<[() => unknown, string]>([
  [
    () => lib.supersteps(0, { parties: 1e9, step: work, merge: () => 0, until: () => true }),
    'supersteps: parties',
  ],
  [() => lib.barrierZip(new Array(1e9)), 'barrierZip: the length of sources'],
  [() => lib.barrierZipWith(new Array(1e9)), 'barrierZipWith: the length of others'],
  [() => lib.broadcast(new Array(1e9)), 'broadcast: the length of workers'],
])('more parties than memory could hold are refused at once: %#', (call, what) => {
  expect(call).toThrow(RangeError);
  expect(call).toThrow(new Error(`${what} must be at most 16777216; got 1000000000`));
});

it('four million parties are accepted', () => {
  expect(lib.barrierZip(new Array(4e6).fill(NEVER))).toHaveProperty('subscribe');
  expect(lib.supersteps(0, { parties: 4e6, step: work, merge: () => 0, until: () => true })).toHaveProperty(
    'subscribe',
  );
});

it('valveStage refuses its own valve as overflow', () => {
  expect(() => lib.valveStage(valve, { capacity: 1, overflow: valve })).toThrow(
    /^valveStage: overflow must be .*; got its own valve/,
  );
});

it('a change to the options after the call does nothing', () => {
  const settings = { concurrency: 1 };
  const pool = lib.fanOut(() => of(1), settings);
  settings.concurrency = 0;
  expect(record(of(1).pipe(pool)).end).toBe('complete');
});

it.each([
  [
    'delayStage: the result of due must be a number of ms or a valid Date; got NaN',
    lib.delayStage(() => NaN),
  ],
  [
    'expireAfter: the result of ttl must be a number of ms or a valid Date; got null',
    api.expireAfter(() => null),
  ],
  [
    'generationBuffer: the result of generation must be a safe integer; got 0.5',
    lib.generationBuffer(2, { generation: () => 0.5 }),
  ],
  [`fanOut: the result of project must be ${input[0]}; got 7`, api.fanOut(() => 7, { concurrency: 1 })],
  [`broadcast: the result of workers["a"] must be ${input[0]}; got 7`, api.broadcast({ a: () => 7 })],
  [
    `supersteps: the result of step must be ${input[0]}; got 7`,
    () => api.supersteps(0, { ...steps, step: () => 7 }),
  ],
])('a bad result of a callback fails the stream: %s', (message, operator) => {
  expect(record(of(1).pipe(operator as never)).error).toMatchObject({ message });
});
