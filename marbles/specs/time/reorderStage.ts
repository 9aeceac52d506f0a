import { reorderStage } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';

/** A digit is its own position. */
const at = (value: string): number => Number(value);

export const scenarios: Scenario[] = [
  {
    name: 'Each digit is a position. A value leaves once one that is 2 further on has come, and the 0 is too late.',
    diagram: 'reorderStage',
    call: 'reorderStage(at, { lateness: 2, onDrop })',
    picture: `
      source     -2-1-3--5----0-4--|
      ^          ^-----------------!
      result     -----1--(23)------(45|)
      drop:late  -------------0
    `,
    run: ({ input, onDrop }) => input('source').pipe(reorderStage(at, { lateness: 2, onDrop })),
  },
  {
    name: 'When the feed goes quiet, the timeout lets a value leave, with any before it.',
    diagram: 'reorderStage-timeout',
    call: 'reorderStage(at, { lateness: 9, timeout: 5 })',
    picture: `
      source  -3-2-4-------
      ^       ^
      result  ------(23)4--
    `,
    run: ({ input }) => input('source').pipe(reorderStage(at, { lateness: 9, timeout: 5 })),
  },
  {
    name: 'What an arrival releases makes room for it, and dropOldest drops the lowest position.',
    picture: `
      source         -3-2-4---9-
      ^              ^
      result         ---------(34)
      drop:overflow  -----2
    `,
    run: ({ input, onDrop }) =>
      input('source').pipe(reorderStage(at, { lateness: 5, capacity: 2, overflow: 'dropOldest', onDrop })),
  },
  {
    name: 'An error drops what waits.',
    picture: `
      source      -1-#
      ^           ^--!
      result      ---#
      drop:error  ---1
    `,
    run: ({ input, onDrop }) => input('source').pipe(reorderStage(at, { lateness: 2, onDrop })),
  },
];
