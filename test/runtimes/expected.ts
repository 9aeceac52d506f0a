import { expectedReports } from '../inputs/endings.js';
import { webKinds, type Responses } from '../inputs/webKinds.js';
import { streamPlaces, type Scene } from './scenes.js';

const streamReports = streamPlaces.flatMap((place) =>
  webKinds({} as Responses).flatMap((kind) =>
    Object.entries(expectedReports(place, kind)).map(([ending, report]) => [
      `${place.name}, ${kind.name}, ${ending}`,
      report,
    ]),
  ),
);

const results: Record<Scene, unknown> = {
  pool: { results: [0, 1, 2, 3, 4, 5, 6, 7], most: 3 },
  abortedFetch: ['JobTimeoutError', 'TimeoutError'],
  sharedLimiter: { results: 'abcdefghi', most: 2, tookTwoWindows: true },
  zip: { rows: [[1, 'a'], 'BarrierTimeoutError'], dropped: [2] },
  delay: [
    ['a', true],
    ['b', true],
  ],
  // Two run, and three wait.
  backpressure: { done: 50, mostAhead: 5, isLocked: false },
  tick: [
    [0, 10, 100],
    [1, 11, 101],
  ],
  streams: Object.fromEntries(streamReports),
};

/** Each scene, with what it must give on every runtime. */
export const expectedOfScenes = Object.entries(results) as [Scene, unknown][];
