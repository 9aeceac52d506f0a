// Every place that takes an input, with every real kind of input, to every ending.
import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EMPTY, NEVER, VirtualTimeScheduler } from 'rxjs';
import { Valve } from '../../src/index.js';
import { SharedBarrier } from '../../src/threads/index.js';
import { record } from '../support/record.js';
import { expectedReports, play, Run } from './endings.js';
import { boom, eventually, pause, textOf } from './feed.js';
import { nodeKinds } from './nodeKinds.js';
import { actionPlaces, places, pulledInAction, type ActionPlace } from './places.js';
import { useServer } from './server.js';
import { webKinds } from './webKinds.js';

const { serve, responses } = useServer();
const kinds = [...nodeKinds(serve), ...webKinds(responses)];

const inSharedBarrier: ActionPlace = (action, { stop }) => {
  const barrier = SharedBarrier.create(1);
  stop.subscribe(() => barrier.abort());
  return barrier.arrive({ action });
};

let folder: string;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'inputs-'));
  writeFileSync(join(folder, 'short'), 'a');
  writeFileSync(join(folder, 'long'), 'a'.repeat(1 << 20));
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.each([...places, pulledInAction('SharedBarrier', inSharedBarrier)])('$name', (place) => {
  const { shows, ends, outlivesInput, pauses } = place;

  it.each(kinds)('reads and lets go of $name', async (kind) => {
    const expected = expectedReports(place, kind);
    const reports = Object.keys(expected).map(async (ending) => [ending, await play(place, kind, ending)]);
    expect(Object.fromEntries(await Promise.all(reports))).toEqual(expected);
  });

  function started(input: Run['input']): Run {
    const run = new Run(place, input);
    run.start();
    return run;
  }

  const lastEnd = ends.firstValue ?? (outlivesInput ? 'open' : 'complete');

  function generator() {
    const log: string[] = [];
    function* letters() {
      try {
        for (const letter of 'ab') yield (log.push(letter), letter);
      } finally {
        log.push('closed');
      }
    }
    return { input: letters(), log };
  }

  // `flush` and `cancel` are read before the source, and so find nothing to act on.
  const shown = { each: 'ab', 'each text': '', first: 'a', last: 'b', none: '' }[shows];
  const values = outlivesInput && shows === 'each' ? '' : shown;

  it('reads an array', () => {
    expect(started(['a', 'b'])).toMatchObject({ values, end: lastEnd });
  });

  it('reads a generator no further than it needs', () => {
    const { input, log } = generator();
    expect(started(input)).toMatchObject({ values, end: lastEnd });
    expect(log).toEqual(shows === 'first' ? ['a', 'closed'] : ['a', 'b', 'closed']);
  });

  it("fails with a generator's error", () => {
    const failing = (function* () {
      if (shows !== 'first') yield* 'ab';
      throw boom;
    })();
    const run = started(failing);
    expect(run.error).toBe(boom);
    expect(run.values).toBe(shows === 'each' ? values : '');
  });

  if (pauses) {
    it('returns a generator that it has stopped reading', () => {
      const { input, log } = generator();
      const run = new Run(place, input);
      run.onValue = () => void run.valve.hold();
      run.start();
      expect(log).toEqual(['a']);
      run.subscription.unsubscribe();
      expect(log).toEqual(['a', 'closed']);
    });
  }

  it('reads a file, and closes it', async () => {
    const file = createReadStream(join(folder, 'short'));
    const run = started(file);
    expect(await eventually(() => file.closed && run.end === lastEnd)).toBe(true);
    expect(run.values).toBe(shows === 'none' || shows === 'each text' ? '' : 'a');
  });

  it.each([
    ['missing', 'ENOENT'],
    ['.', 'EISDIR'],
  ])('fails with the error of the file %p', async (name, code) => {
    const file = createReadStream(join(folder, name));
    const run = started(file);
    await run.ended();
    expect(run.error).toBe(file.errored);
    expect(run.error).toMatchObject({ code });
    expect(await eventually(() => file.closed)).toBe(true);
  });

  it('closes a file that it leaves', async () => {
    const file = createReadStream(join(folder, 'long'));
    const run = started(file);
    run.stop.next();
    run.scheduler.flush();
    run.subscription.unsubscribe();
    expect(await eventually(() => file.closed)).toBe(true);
    expect(file.readableEnded).toBe(false);
  });
});

describe.each(Object.entries({ ...actionPlaces, SharedBarrier: inSharedBarrier }))(
  'an action of %s',
  (_, run) => {
    const surroundings = {
      valve: new Valve(),
      scheduler: new VirtualTimeScheduler(),
      stop: NEVER,
      other: EMPTY,
    };

    it.each(kinds.filter(({ flows }) => !flows))('that returns $name leaves it untouched', async (kind) => {
      const feed = await kind.open();
      const seen = record(run(() => feed.input, surroundings));
      await eventually(() => seen.end);
      expect(seen.end).toBe('complete');

      await feed.send('a');
      await pause();
      await feed.end();
      const chunks: string[] = [];
      for await (const chunk of feed.input) chunks.push(textOf(chunk));
      expect(chunks).toEqual(['a']);
    });

    it('that returns a generator does not start it', async () => {
      const letters = (function* () {
        yield 'a';
      })();
      const seen = record(run(() => letters, surroundings));
      await eventually(() => seen.end);
      expect([seen.end, ...letters]).toEqual(['complete', 'a']);
    });
  },
);
