import { EMPTY, of } from 'rxjs';
import { record } from '../support/record.js';
import { batchCalls, collectWarnings, fanOut, limitBy, Limiter } from './warnings.js';

const warnings = collectWarnings();
const rate = { limit: 9, interval: 1 };
const weighted = { ...rate, weighted: true };

type Claim = { weight?: number; actualWeight?: () => number; key?: unknown };

const calls: Record<string, (limiter: Limiter, claim: Claim) => unknown> = {
  'Limiter.run': (limiter, claim) => limiter.run(() => 0, claim),
  limitBy: (limiter, claim) => record(EMPTY.pipe(limitBy(limiter, claim))),
  fanOut: (limiter, { weight, actualWeight, key }) =>
    record(
      of(1).pipe(
        fanOut(() => EMPTY, {
          concurrency: Infinity,
          limiter,
          actualWeight,
          weight: weight === undefined ? undefined : () => weight,
          limiterKey: key === undefined ? undefined : () => key,
        }),
      ),
    ),
};

describe.each(Object.entries(calls))('%s', (caller, call) => {
  it.each<[string, Claim]>([
    ['weight', { weight: 0 }],
    ['actualWeight', { actualWeight: () => 1 }],
  ])('warns of %s where no rate is weighted', (name, claim) => {
    call(new Limiter({ rate: [rate, weighted] }), claim);
    call(new Limiter({ perKey: { rate: weighted } }), { ...claim, key: 'a' });
    call(new Limiter({ rate }), {});
    expect(warnings).toEqual([]);
    call(new Limiter({ rate, perKey: { rate } }), claim);
    expect(warnings).toEqual([expect.stringMatching(`^${caller}: ${name} has no effect.*weighted: true`)]);
  });

  it.each([{ concurrency: 1 }, { rate }])(
    'warns of work with no key where all limits are per key: %j',
    (perKey) => {
      call(new Limiter({ perKey }), { key: 0 });
      call(new Limiter({ perKey, concurrency: 1 }), {});
      call(new Limiter({ perKey, rate }), {});
      call(new Limiter({ perKey: {} }), {});
      expect(warnings).toEqual([]);
      call(new Limiter({ perKey }), {});
      const option = caller === 'fanOut' ? 'limiterKey' : 'key';
      expect(warnings).toEqual([
        expect.stringMatching(`^${caller}: work has no key.*Set ${option}, or give`),
      ]);
    },
  );

  it('warns of a key that is an array', () => {
    call(new Limiter({ perKey: { concurrency: 1 } }), { key: ['a'] });
    expect(warnings).toEqual([expect.stringMatching(`^${caller}: a key is an array`)]);
  });
});

it('batchCalls, which has no key, is told of the other cure', () => {
  const limiter = new Limiter({ perKey: { concurrency: 1 } });
  record(batchCalls(() => of([1]), { limiter, maxSize: 1 })(1));
  expect(warnings).toEqual([expect.stringMatching(/^batchCalls: work has no key.*\. Give the limiter/)]);
});

it("warns of a pool's key where the limiter's is meant", () => {
  const pool = (limits: object, options: object) =>
    fanOut(() => EMPTY, { concurrency: Infinity, limiter: new Limiter(limits), ...options });
  const perKey = { concurrency: 2 };
  pool({ rate, perKey }, { key: String, limiterKey: () => undefined });
  pool({ rate, perKey: {} }, { key: String });
  pool({ rate }, { key: String });
  // Its first job gets the warning of work with no key.
  pool({ perKey }, { key: String });
  expect(warnings).toEqual([]);
  pool({ rate, perKey }, { key: String });
  expect(warnings).toEqual([
    expect.stringMatching(/^fanOut: the limiter does not see a pool's key.*Write limiterKey/),
  ]);
});

it('warns of a key that pauseFor gets in place of its options, and pauses all as before', () => {
  const limiter = new Limiter({ perKey: {} });
  [0, 0].forEach(limiter.pauseFor.bind(limiter) as never);
  limiter.pauseFor(0, null as never);
  expect(warnings).toEqual([]);
  limiter.pauseFor(1000, 'a' as never);
  expect(warnings).toEqual([expect.stringMatching(/^Limiter.pauseFor: a string .*pauseFor\(ms, { key }\)/)]);
  expect(record(limiter.peek({ key: 'b' })).values[0].paused).toBe(true);
});
