import { map } from 'rxjs';
import { trackIn, WaitGroup } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';

export const scenarios: Scenario[] = [
  {
    name: 'A subscription counts as pending for as long as it lives.',
    diagram: 'trackIn',
    call: 'trackIn(group)',
    picture: `
      ~source         --a--b-|
      ^               --^------!
      result:tracked  ----a--b-|
      ^               --^
      result:pending  0-1------0
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      return { pending: group.pending$.pipe(map(String)), tracked: input('source').pipe(trackIn(group)) };
    },
  },
  {
    name: 'An error ends the count, and goes to the subscriber.',
    picture: `
      ~source         --#
      ^               -^-!
      result:tracked  ---#
      ^               -^
      result:pending  01-0
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      return { pending: group.pending$.pipe(map(String)), tracked: input('source').pipe(trackIn(group)) };
    },
  },
  {
    name: 'Unsubscribing ends the count.',
    picture: `
      ~source         -----
      ^               -^-!
      result:tracked  ---
      ^               -^-!
      result:pending  01-0
    `,
    run: ({ input }) => {
      const group = new WaitGroup();
      return { pending: group.pending$.pipe(map(String)), tracked: input('source').pipe(trackIn(group)) };
    },
  },
];
