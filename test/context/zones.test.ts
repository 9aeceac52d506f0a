// Zones, with a stand-in that no promise or timer carries. `hosts.test.ts` has zone.js itself.
import { NEVER, of } from 'rxjs';
import { limitBy, Limiter } from '../../src/index.js';

class Zone {
  static current = new Zone('root');
  entries = 0;

  constructor(readonly name: string) {}

  run<R>(work: () => R): R {
    const outer = Zone.current;
    Zone.current = this;
    this.entries++;
    try {
      return work();
    } finally {
      Zone.current = outer;
    }
  }
}

beforeEach(() => void Object.assign(globalThis, { Zone }));
afterEach(() => void Reflect.deleteProperty(globalThis, 'Zone'));

/** A caller in one zone waits for a slot, which is freed in the other. Gives the zones in which it went on. */
function goesOnIn(waiter: Zone, other: Zone) {
  const limiter = new Limiter({ concurrency: 1 });
  const occupant = NEVER.pipe(limitBy(limiter)).subscribe();
  const seen: string[] = [];
  const call = of(1).pipe(limitBy(limiter));
  waiter.run(() => call.subscribe(() => seen.push(Zone.current.name)));
  other.run(() => occupant.unsubscribe());
  return seen;
}

it('a caller goes on in the zone in which it began to wait', () => {
  expect(goesOnIn(new Zone('a'), new Zone('other'))).toEqual(['a']);
});

it('a zone is not entered again from inside itself', () => {
  const zone = new Zone('a');
  expect([goesOnIn(zone, zone), zone.entries]).toEqual([['a'], 2]);
});

it("a task runs in its caller's zone", async () => {
  const limiter = new Limiter({ concurrency: 1 });
  const tasks = ['a', 'b'].map((name) => new Zone(name).run(() => limiter.run(() => Zone.current.name)));
  expect(await Promise.all(tasks)).toEqual(['a', 'b']);
});
