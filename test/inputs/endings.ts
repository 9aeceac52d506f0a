// Every way in which the reading of an input ends, and what must then be seen.
import { EMPTY, Subject, VirtualTimeScheduler, type Observable, type Subscription } from 'rxjs';
import { Valve } from '../../src/index.js';
import { eventually, pause, textOf, type Feed, type Kind } from './feed.js';
import type { Place } from './places.js';

export interface Report {
  values: string;
  /** `open`, `complete`, `own error` for the input's, or the name of another. */
  end: string;
  isLetGo: boolean;
}

/** One input in one place. */
export class Run {
  readonly valve = new Valve();
  readonly scheduler = new VirtualTimeScheduler();
  readonly stop = new Subject<void>();
  values = '';
  end = 'open';
  error: unknown;
  subscription!: Subscription;
  /** Runs inside the handler of each value. */
  onValue: (() => void) | undefined;

  constructor(
    readonly place: Place,
    readonly input: Feed['input'],
  ) {}

  start(other: Observable<never> = EMPTY): void {
    const { valve, scheduler, stop, place } = this;
    this.subscription = place.run(this.input as never, { valve, scheduler, stop, other }).subscribe({
      next: (value) => {
        // Bytes that nobody waited for may have come as one chunk.
        this.values += place.shows === 'last' ? textOf(value).at(-1) : textOf(value);
        this.onValue?.();
      },
      error: (error) => Object.assign(this, { end: error.name, error }),
      complete: () => (this.end = 'complete'),
    });
  }

  ended(): Promise<boolean> {
    return eventually(() => this.end !== 'open');
  }
}

class Cell extends Run {
  constructor(
    place: Place,
    readonly kind: Kind,
    readonly feed: Feed,
  ) {
    super(place, feed.input);
  }

  /** Sends a letter, and waits until the place has had it. A notifier is left waiting for its first. */
  async send(letter: string): Promise<void> {
    if (this.place.shows !== 'first') await this.feed.send(letter);
    await (showsEach(this.place, this.kind) ? eventually(() => this.values.endsWith(letter)) : pause());
  }

  /** Stops at the valve after the first value, so that no read is in flight. */
  async startAndPause(): Promise<() => void> {
    let release!: () => void;
    this.onValue = () => (release ??= this.valve.hold());
    this.start();
    await this.send('a');
    return release;
  }

  async interrupt(act: () => void, other?: Observable<never>): Promise<void> {
    this.start(other);
    await this.send('a');
    // What an operator still hands over from its own source is not the input's.
    const { values } = this;
    act();
    this.scheduler.flush();
    this.values = values;
  }
}

interface Ending {
  /** The values and the end, or nothing where the place has no such ending. `a` is the first letter, if it shows. */
  expected(place: Place, a: string): [values: string, end: string | undefined] | false | undefined;
  play(cell: Cell): Promise<unknown>;
}

function showsEach({ shows }: Place, { givesText }: Kind): boolean {
  return shows === 'each' || (shows === 'each text' && !!givesText);
}

const OWN = 'own error';

const endings: Record<string, Ending> = {
  completion: {
    expected: ({ shows, outlivesInput }, a) => [
      a ? 'ab' : shows === 'last' ? 'b' : '',
      outlivesInput ? 'open' : 'complete',
    ],
    async play(cell) {
      cell.start();
      await cell.send('a');
      await cell.send('b');
      if (cell.end !== 'open') throw new Error(`the result ended before its input: ${cell.end}`);
      await cell.feed.end();
      await (cell.place.outlivesInput ? pause() : cell.ended());
    },
  },
  'completion between reads': {
    expected: ({ pauses }) => pauses && ['ab', 'complete'],
    async play(cell) {
      const release = await cell.startAndPause();
      await cell.feed.send('b');
      await cell.feed.end();
      await pause();
      if (cell.values !== 'a') throw new Error('a value passed the shut valve');
      release();
      await cell.ended();
    },
  },
  'completion before the first read': {
    expected: ({ pauses }) => pauses && ['a', 'complete'],
    async play(cell) {
      const release = cell.valve.hold();
      cell.start();
      await cell.feed.send('a');
      await cell.feed.end();
      await pause(20);
      release();
      await cell.ended();
    },
  },
  'an error before the first read': {
    expected: () => ['', OWN],
    async play(cell) {
      void cell.feed.fail();
      cell.start();
      await cell.ended();
    },
  },
  'an error during a read': {
    expected: (_, a) => [a, OWN],
    async play(cell) {
      cell.start();
      await cell.send('a');
      await cell.feed.fail();
      await cell.ended();
    },
  },
  'an error while a value is handled': {
    expected: (_, a) => !!a && [a, OWN],
    async play(cell) {
      cell.onValue = () => void cell.feed.fail();
      cell.start();
      await cell.send('a');
      await cell.ended();
    },
  },
  'an error between reads': {
    expected: ({ pauses }) => pauses && ['a', OWN],
    async play(cell) {
      const release = await cell.startAndPause();
      await cell.feed.fail();
      if (cell.kind.failsAtRead) release();
      await cell.ended();
    },
  },
  'an error of another input': {
    expected: ({ ends }, a) => [a, ends.other],
    play(cell) {
      const other = new Subject<never>();
      return cell.interrupt(() => other.error({ name: 'other' }), other);
    },
  },
  'its first value': {
    expected: ({ ends }) => ['a', ends.firstValue],
    async play(cell) {
      cell.start();
      await cell.feed.send('a');
      await eventually(() => cell.values);
    },
  },
  timeout: {
    expected: ({ ends }, a) => [a, ends.timeout],
    play: (cell) => cell.interrupt(() => {}),
  },
  stop: {
    expected: ({ ends }, a) => [a, ends.stop],
    play: (cell) => cell.interrupt(() => cell.stop.next()),
  },
  'unsubscription before the first value': {
    expected: ({ ends }) => ['', ends.unsubscribe],
    async play(cell) {
      cell.start();
      cell.subscription.unsubscribe();
    },
  },
  'unsubscription before the first read': {
    expected: ({ pauses }) => pauses && ['', 'open'],
    async play(cell) {
      cell.valve.hold();
      cell.start();
      await pause();
      cell.subscription.unsubscribe();
    },
  },
  'unsubscription during a read': {
    expected: ({ ends }, a) => [a, ends.unsubscribe],
    play: (cell) => cell.interrupt(() => cell.subscription.unsubscribe()),
  },
  'unsubscription while a value is handled': {
    expected: ({ ends }, a) => !!a && [a, ends.unsubscribe],
    async play(cell) {
      cell.onValue = () => cell.subscription.unsubscribe();
      cell.start();
      await cell.send('a');
    },
  },
  'unsubscription between reads': {
    expected: ({ pauses }) => pauses && ['a', 'open'],
    async play(cell) {
      await cell.startAndPause();
      cell.subscription.unsubscribe();
    },
  },
};

/** The report that each of the place's endings must give. */
export function expectedReports(place: Place, kind: Kind): Record<string, Report> {
  return Object.fromEntries(
    Object.entries(endings).flatMap(([name, { expected }]) => {
      const [values = '', end] = expected(place, showsEach(place, kind) ? 'a' : '') || [];
      return end ? [[name, { values, end, isLetGo: true }]] : [];
    }),
  );
}

export async function play(place: Place, kind: Kind, ending: string): Promise<Report> {
  const cell = new Cell(place, kind, await kind.open());
  await endings[ending].play(cell);
  const { feed } = cell;
  const isLetGo = await eventually(() => feed.isLetGo());
  const isOwn = isLetGo && cell.error !== undefined && cell.error === (await feed.ownError());
  const report = { values: cell.values, end: isOwn ? OWN : cell.end, isLetGo };
  cell.subscription.unsubscribe();
  return report;
}
