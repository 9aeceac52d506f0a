import { map } from 'rxjs';
import { WaitGroup } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';

export const scenarios: Scenario[] = [
  {
    name: 'The group is idle when its last task has ended.',
    diagram: 'WaitGroup',
    call: 'group.go(upload); group.go(resize); group.whenIdle()',
    picture: `
      ~upload         ----|
      ^               ^---!
      ~resize         --------|
      ^               ^-------!
      result:pending  2---1---0
      result:idle     --------(x|)
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      group.go(() => input('upload'));
      group.go(() => input('resize'));
      return { pending: group.pending$.pipe(map(String)), idle: group.whenIdle().pipe(map(() => 'idle')) };
    },
    values: { x: 'idle' },
  },
  {
    name: 'A failure is reported when the others have ended.',
    picture: `
      ~upload  -#
      ^        ^!
      ~resize  ----|
      ^        ^---!
      result   ----#
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      group.go(() => input('upload'));
      group.go(() => input('resize'));
      return group.whenIdle();
    },
    error: 'AggregateError',
  },
  {
    name: 'A loop repeats its step until it gives false.',
    picture: `
      ~step   --(a|)
      ^       ^-!
      ^       --^-!
      result  ----(x|)
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      let steps = 0;
      group.loop(() => input('step').pipe(map(() => ++steps < 2)));
      return group.whenIdle();
    },
    values: { x: undefined },
  },
];
