// Feeds as they really come: with repeats, keys, nanoseconds and jitter.
import { from, interval, map, NEVER, of, Subject, take, type ObservableInput } from 'rxjs';
import { barrierJoin, pull, reorderStage } from '../../src/index.js';
import { dropLog, record, upTo, useFakeTimers } from '../support/record.js';

useFakeTimers();

const asOf = { lead: 0, match: 'latest', tolerance: Infinity } as const;
const at = (time: number) => time;

it('trades at one time each get the last of the prices at one time', () => {
  const { drops, onDrop } = dropLog();
  const trades = [
    [2, 'A'],
    [2, 'B'],
  ] as const;
  const prices = [
    [1, 10],
    [1, 11],
  ] as const;
  const { values } = record(
    barrierJoin([trades, prices], { ...asOf, at: ([time]) => time, repeats: 'keep', onDrop }),
  );
  expect(values.map(([[, trade], [, price]]) => `${trade} ${price}`)).toEqual(['A 11', 'B 11']);
  expect(drops).toEqual([[[1, 10], 'leftover']]);
});

it('a trade gets the price of its own ticker, each read by a function of its own', () => {
  const trade = [{ time: 3, ticker: 'X' }];
  const price = [
    { at: 1, symbol: 'X' },
    { at: 2, symbol: 'Y' },
  ];
  const joined = barrierJoin(
    { trade, price },
    {
      ...asOf,
      lead: 'trade',
      at: { trade: (t) => t.time, price: (p) => p.at },
      key: { trade: (t) => t.ticker, price: (p) => p.symbol },
    },
  );
  expect(record(joined).values).toEqual([{ trade: trade[0], price: price[0] }]);
});

it('a key that the lead is past by more than the tolerance is let go', () => {
  const { drops, onDrop } = dropLog();
  const [trades, prices] = [new Subject<number>(), new Subject<number>()];
  record(
    barrierJoin([trades, prices], {
      ...asOf,
      tolerance: 5,
      at,
      key: at,
      onMissing: 'fill',
      capacity: 1,
      onDrop,
    }),
  );
  trades.next(3);
  [1, 2, 3, 9].forEach((time) => prices.next(time));
  trades.next(7);
  expect(drops).toEqual([[1, 'leftover']]);
});

describe('nanoseconds', () => {
  const B = 1_700_000_000_000_000_000n;

  it.each([Infinity, 1010, 1010n])('are compared exactly, within %p', (tolerance) => {
    const joined = barrierJoin([[B + 10n], [B - 1000n, B + 100n]], {
      ...asOf,
      tolerance,
      at: (time) => time,
    });
    expect(record(joined).values).toEqual([[B + 10n, B - 1000n]]);
  });

  it('reach fill as they are', () => {
    const joined = barrierJoin([[B + 1n], [B + 2n]], {
      at: (time) => time,
      onMissing: 'fill',
      fill: (_party, time) => -time,
    });
    expect(record(joined).values).toEqual([
      [B + 1n, -B - 1n],
      [-B - 2n, B + 2n],
    ]);
  });

  it.each([
    [[B, 1], 'a bigint, as the first position was; got 1'],
    [[1, B], `a finite number or a valid Date, as the first position was; got ${B}n`],
  ])('cannot be mixed with numbers: %p', (times, message) => {
    const [first, second] = times;
    expect(record(barrierJoin([of(first), of(second)], { at: (time) => time })).error).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(message),
    });
    expect(record(from(times).pipe(reorderStage((time) => time, { lateness: 0 }))).error).toEqual(
      new TypeError(`reorderStage: the result of at must be ${message}`),
    );
  });
});

it("nearest keeps a value that the lead's next does not need", () => {
  expect(
    record(
      barrierJoin(
        [
          [0, 25],
          [15, 26],
        ],
        { at, lead: 0, tolerance: 20 },
      ),
    ).values,
  ).toEqual([
    [0, 15],
    [25, 26],
  ]);
});

describe.each<[string, (trades: number[]) => ObservableInput<number>]>([
  ['an iterable', (trades) => trades.values()],
  ['an array', (trades) => trades],
  ['a linked pull', (trades) => pull(trades)],
])('trades that are read ahead from %s', (_name, open) => {
  const trades = upTo(100).map((n) => 10 * n + 5);
  const options = { ...asOf, at, timeout: 200, capacity: 1000, onMissing: 'fill' } as const;

  it('do not time out while the prices keep coming', () => {
    const seen = record(barrierJoin([open(trades), interval(1).pipe(take(1000))], options));
    jest.runAllTimers();
    expect(seen.values).toEqual(trades.map((time) => [time, time]));
  });

  it('all time out together on a silent party', () => {
    const seen = record(barrierJoin([open(trades), NEVER], options));
    jest.advanceTimersByTime(200);
    expect(seen.values).toHaveLength(100);
  });
});

it.each([
  ['dropOldest', 6, undefined],
  ['dropOldest', 8, 8],
  ['dropNewest', 6, undefined],
  ['dropNewest', 4, 4],
] as const)(
  'a price that is lost to %s still supersedes the one before: a trade at %i',
  (overflow, time, price) => {
    const [trades, prices] = [new Subject<number>(), new Subject<number>()];
    const seen = record(
      barrierJoin([trades, prices], { ...asOf, at, capacity: 3, overflow, onMissing: 'fill' }),
    );
    prices.next(1);
    trades.next(1);
    upTo(9).forEach((n) => prices.next(n + 2));
    trades.next(time);
    expect(seen.values).toEqual([
      [1, 1],
      [time, price],
    ]);
  },
);

it('sensors that jitter by 50 ms lose nothing behind reorderStage', () => {
  const sensor = (seed: number) =>
    interval(10).pipe(
      take(500),
      map((n) => 10 * n + ((n * n * seed) % 51) + n / 1000),
    );
  const lateOf = (prepare: typeof sensor) => {
    const { drops, onDrop } = dropLog();
    record(barrierJoin([prepare(7), prepare(11)], { ...asOf, at, onDrop }));
    jest.runAllTimers();
    return drops.filter(([, reason]) => reason === 'late').length;
  };
  expect(lateOf(sensor)).toBeGreaterThan(200);
  const late = jest.fn();
  expect([
    lateOf((seed) => sensor(seed).pipe(reorderStage(at, { lateness: 50, timeout: 100, onDrop: late }))),
    late.mock.calls,
  ]).toEqual([0, []]);
});
