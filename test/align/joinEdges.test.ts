// The corners of a join that random scripts seldom reach: values that wait for a next one, and values that were lost.
import { first, Subject, Subscription, VirtualTimeScheduler, type SchedulerLike } from 'rxjs';
import { barrierJoin, Probe, Valve } from '../../src/index.js';
import { record } from '../support/record.js';

/** Plays a script such as `L1 r4`: the lead sends 1, and then the other party 4. */
function play(script: string, options: object) {
  const [lead, other, probe] = [new Subject<number>(), new Subject<number>(), new Probe('join')];
  const seen = record(
    barrierJoin(
      { lead, other },
      { at: (at) => at, lead: 'lead', tolerance: 10, onMissing: 'fill', probe, ...options },
    ),
  );
  for (const word of script.split(' ')) (word[0] === 'L' ? lead : other).next(Number(word.slice(1)));
  const rows = seen.values.map((row) => `${row.lead}:${row.other ?? '-'}`).join(' ');
  return { rows, error: (seen.error as Error | undefined)?.name, waitsFor: probe.read().waitsFor };
}

describe("while a nearest row waits for the party's next value", () => {
  it('a probe names that party', () => {
    expect(play('L1 L6 r4', {}).waitsFor).toContain('"other"');
  });

  it('the party has room for that value, however far on it is', () => {
    expect(play('L4 L7 r6 r8', { capacity: 1 })).toMatchObject({ rows: '4:- 7:6', error: undefined });
  });

  it.each([
    ['L1 L6 r4 L20', undefined],
    ['L1 L6 r4 L20 L30', 'CapacityError'],
    ['L1 L6 r4 r6 L20 L30', undefined],
    ['L1 L6 r4 r6 L20 L30 L40', 'CapacityError'],
  ])('the lead may hold one more, and no longer than that: %s', (script, error) => {
    expect(play(script, { capacity: 1 }).error).toBe(error);
  });
});

it.each([
  ['r0 r20 L0 L10', '0:0 10:-'],
  ['r0 r20 L0 L11', '0:0'],
  ['r0 r20 L0 L11 L20', '0:0 11:-'],
  ['r0 r20 L0 L11 L21', '0:0'],
  ['L1 r3 r4 L4', ''],
  ['L1 r3 r4 L4 r4.5', '1:3'],
  ['L1 r3 r5 L4', '1:- 4:3'],
  ['r9 r12 L11', ''],
  ['r9 r13 L11', '11:9'],
])('a lost value shows how far its party has come, for the nearest: %s', (script, rows) => {
  expect(play(script, { capacity: 1, overflow: 'dropNewest' }).rows).toBe(rows);
});

it.each(['dropOldest', 'dropNewest'])(
  'a row at the very position of a lost price has none: %s',
  (overflow) => {
    const script = overflow === 'dropOldest' ? 'r1 L1 r2 r3 L2' : 'r1 r2 L2';
    expect(play(script, { match: 'latest', capacity: 1, overflow }).rows).toMatch(/2:-$/);
  },
);

it('a price is out of date from the position of the lost one, though later ones came before the loss', () => {
  const options = { match: 'latest', capacity: 2, overflow: 'dropOldest' };
  expect(play('r1 L1 r2 r4 L2 r5 r6 L4', options).rows).toBe('1:1 2:2 4:-');
});

it('a row leaves that is filled by whoever hears that a party has room again', () => {
  const [left, right] = [new Subject<number>(), new Subject<number>()];
  const [valve, room] = [new Valve(), new Valve()];
  const seen = record(
    barrierJoin([left, right], { at: Number, valve, capacity: 1, overflow: [room, new Valve()] }),
  );
  const send = (position: number) => [left, right].forEach((party) => party.next(position));
  const release = valve.hold();
  send(1);
  room.open$.pipe(first(Boolean)).subscribe(() => send(2));
  release();
  expect(seen.values.join(' ')).toBe('1,1 2,2');
});

it('rows that time out together all leave, though the later position came first', () => {
  const scheduler = new VirtualTimeScheduler();
  const [a, b, c] = [new Subject<number>(), new Subject<number>(), new Subject<number>()];
  const seen = record(
    barrierJoin([a, b, c], { at: Number, timeout: 10, onMissing: 'fill', fill: () => '-', scheduler }),
  );
  a.next(5);
  b.next(3);
  scheduler.flush();
  expect([seen.values.join(' '), scheduler.now()]).toEqual(['-,3,- 5,-,-', 10]);
});

it('a timer that rings late gives up every row whose time has passed', () => {
  let now = 0;
  const wakeUps: (() => void)[] = [];
  const scheduler = {
    now: () => now,
    schedule: (work: () => void) => (wakeUps.push(work), new Subscription()),
  } as SchedulerLike;
  const [left, right] = [new Subject<number>(), new Subject<number>()];
  const seen = record(
    barrierJoin([left, right], { at: Number, timeout: 10, onMissing: 'fill', fill: () => '-', scheduler }),
  );
  for (now of [0, 1, 2, 8]) left.next(now);
  now = 12;
  wakeUps[0]();
  expect(seen.values.join(' ')).toBe('0,- 1,- 2,-');
});

it('a party that ends inside `at` still gives that value', () => {
  const left = new Subject<number>();
  const at = (value: number, party: number) => (party === 0 && left.complete(), value);
  const seen = record(barrierJoin([left, [1]], { at }));
  left.next(1);
  expect([seen.values, seen.end]).toEqual([[[1, 1]], 'complete']);
});

it.each([
  [{ at: 'time' }, /^barrierJoin: at must be a function/],
  [
    { at: Number, key: [Number], lead: 0, match: 'latest', tolerance: 1 },
    /^barrierJoin: key\[1\] must be a function/,
  ],
])('%o is refused by its name', (options, message) => {
  expect(() => barrierJoin([[1], [1]], options as never)).toThrow(message);
});
