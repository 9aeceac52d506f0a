import { barrierJoin, pull, Valve } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';
import { valveFrom } from '../valveFrom.js';

/** A digit is its own position. */
const at = (value: string): number => Number(value);

const joined: Scenario['run'] = ({ input, onDrop }) =>
  barrierJoin([input('left'), input('right')], { at, onDrop });

/** The rows that x, y and z stand for, with a character per party. */
function rows(...texts: string[]): Scenario['values'] {
  return Object.fromEntries(texts.map((text, index) => ['xyz'[index], [...text]]));
}

export const scenarios: Scenario[] = [
  {
    name: 'Each digit is a position. A row is the values that are at the same one, and the rest are left over.',
    diagram: 'barrierJoin',
    call: 'barrierJoin([left, right], { at, onDrop })',
    generations: true,
    picture: `
      left           -1---2-----4---|
      ^              ^--------------!
      right          ---1---3-4------
      ^              ^--------------!
      result         ---x-------y---|
      drop:leftover  -------2---3
    `,
    run: joined,
    values: rows('11', '44'),
  },
  {
    name: "A party's positions must rise.",
    picture: `
      left            -2-2-1---
      ^               ^
      right           -------2-
      ^               ^
      result          -------x-
      drop:duplicate  ---2
      drop:late       -----1
    `,
    run: joined,
    values: rows('22'),
  },
  {
    name: 'A party is filled in as soon as it has passed the position, or ended.',
    diagram: 'barrierJoin-fill',
    call: "barrierJoin([left, right], { at, onMissing: 'fill', fill: () => '?' })",
    generations: true,
    picture: `
      left    -1---2-----|
      ^       ^----------!
      right   ---1---3-----|
      ^       ^------------!
      result  ---x---y---z-|
    `,
    run: ({ input }) =>
      barrierJoin([input('left'), input('right')], { at, onMissing: 'fill', fill: () => '?' }),
    values: rows('11', '2?', '?3'),
  },
  {
    name: "Each value of the lead gets the nearest. The 3 is nearer to the lead's next value, so the 1 goes without.",
    diagram: 'barrierJoin-nearest',
    call: 'barrierJoin([lead, other], { at, lead: 0, tolerance: 2 })',
    generations: true,
    picture: `
      lead           -1-----4-----8-----|
      ^              ^------------------!
      other          ----3-----6-----8---
      ^              ^------------------!
      result         ----------x-----y--|
      drop:leftover  ----------1-----6
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('lead'), input('other')], { at, lead: 0, tolerance: 2, onDrop }),
    values: rows('43', '88'),
  },
  {
    name: "The 3 is nearer to the lead's next value, but the 6 is nearer still, so the 3 serves the first row.",
    diagram: 'barrierJoin-nearest-both',
    call: 'barrierJoin([lead, other], { at, lead: 0, tolerance: 3 })',
    generations: true,
    picture: `
      lead    -0-----5-------|
      ^       ^--------------!
      other   ----3-----6-----
      ^       ^--------------!
      result  ----------x----(y|)
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('lead'), input('other')], { at, lead: 0, tolerance: 3, onDrop }),
    values: rows('03', '56'),
  },
  {
    name: 'With repeats kept, each trade at 2 makes a row, once a price is past them.',
    diagram: 'barrierJoin-repeats',
    call: "barrierJoin([trades, prices], { at, lead: 0, match: 'latest', tolerance: 9, repeats: 'keep' })",
    generations: true,
    picture: `
      trades         -----2-2--------|
      ^              ^---------------!
      prices         -1-------2-3-----
      ^              ^---------------!
      result         -----------(xy)-|
      drop:leftover  ---------1------3
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('trades'), input('prices')], {
        at,
        lead: 0,
        match: 'latest',
        tolerance: 9,
        repeats: 'keep',
        onDrop,
      }),
    values: rows('22', '22'),
  },
  {
    name: 'With a key, here odd or even, a trade gets the last price of its own kind.',
    diagram: 'barrierJoin-key',
    call: "barrierJoin([trades, prices], { at, lead: 0, match: 'latest', tolerance: 9, key: parity })",
    generations: true,
    picture: `
      trades  -----3-----4---|
      ^       ^--------------!
      prices  -1-2-----7------
      ^       ^--------------!
      result  ---------x-y---|
    `,
    run: ({ input }) =>
      barrierJoin([input('trades'), input('prices')], {
        at,
        lead: 0,
        match: 'latest',
        tolerance: 9,
        key: (digit) => at(digit) % 2,
      }),
    values: rows('31', '42'),
  },
  {
    name: 'Of two that are equally near, the earlier is taken, and the tolerance is inclusive.',
    picture: `
      lead           -3-----|
      ^              ^------!
      other          ---2-4--
      ^              ^------!
      result         -----x-|
      drop:leftover  -------4
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('lead'), input('other')], { at, lead: 0, tolerance: 1, onDrop }),
    values: rows('32'),
  },
  {
    name: 'Each trade gets the last price at or before it, once a later price shows that it is the last.',
    diagram: 'barrierJoin-latest',
    call: "barrierJoin([trades, prices], { at, lead: 0, match: 'latest', tolerance: Infinity })",
    generations: true,
    picture: `
      trades         -----3-----5---7---|
      ^              ^------------------!
      prices         -1-2-----6-------|
      ^              ^----------------!
      result         ---------x-y-----z-|
      drop:leftover  -----1
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('trades'), input('prices')], {
        at,
        lead: 0,
        match: 'latest',
        tolerance: Infinity,
        onDrop,
      }),
    values: rows('32', '52', '76'),
  },
  {
    name: "When a row is dropped, the other parties' values stay for later rows.",
    picture: `
      lead           -1-----2
      ^              ^
      early          ---1---2
      ^              ^
      late           -----2--
      ^              ^
      result         -------x
      drop:leftover  -----1-1
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('lead'), input('early'), input('late')], {
        at,
        lead: 0,
        match: 'latest',
        tolerance: 1,
        onDrop,
      }),
    values: rows('222'),
  },
  {
    name: 'A row that times out is decided with what is there, and what comes for it later is late.',
    diagram: 'barrierJoin-timeout',
    call: "barrierJoin([left, right], { at, timeout: 3, onMissing: 'fill', fill: () => '?' })",
    generations: true,
    picture: `
      left       -1-------2---|
      ^          ^------------!
      right      -------1---2-|
      ^          ^------------!
      result     ----x------y-|
      drop:late  -------1
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('left'), input('right')], {
        at,
        timeout: 3,
        onMissing: 'fill',
        fill: () => '?',
        onDrop,
      }),
    values: rows('1?', '22'),
  },
  {
    name: "With a lead, the timeout counts from the lead's value, and a quiet party gives what it has.",
    picture: `
      trades  -----3----4----
      ^       ^
      prices  -1-------------
      ^       ^
      result  --------x----y-
    `,
    run: ({ input }) =>
      barrierJoin([input('trades'), input('prices')], {
        at,
        lead: 0,
        match: 'latest',
        tolerance: 9,
        timeout: 3,
      }),
    values: rows('31', '41'),
  },
  {
    name: 'A party that gave a value from far ahead at a timeout is not waited for where nothing it sends could match.',
    picture: `
      lead    -0-----1-2----
      ^       ^
      other   --3-----------
      ^       ^
      result  ----x----y--z-
    `,
    run: ({ input }) =>
      barrierJoin([input('lead'), input('other')], {
        at,
        lead: 0,
        tolerance: 3,
        timeout: 3,
        onMissing: 'fill',
        fill: () => '?',
      }),
    values: rows('03', '1?', '2?'),
  },
  {
    name: 'A party that runs too far ahead loses its oldest values.',
    picture: `
      left           -1-2-3-----
      ^              ^
      right          -------1-2-
      ^              ^
      result         ---------x-
      drop:overflow  -----1
      drop:leftover  -------1
    `,
    run: ({ input, onDrop }) =>
      barrierJoin([input('left'), input('right')], { at, capacity: 2, overflow: 'dropOldest', onDrop }),
    values: rows('22'),
  },
  {
    name: 'A party with a valve of its own loses nothing.',
    picture: `
      right          -1-3-|
      ^              ^--!
      result         -x-(y|)
      drop:leftover  ---2
    `,
    run: ({ input, onDrop }) => {
      const valve = new Valve();
      return barrierJoin([pull('123', valve), input('right')], {
        at,
        capacity: 1,
        overflow: [valve],
        onDrop,
      });
    },
    values: rows('11', '33'),
  },
  {
    name: 'A shut valve holds back rows and completion, and stops the timeout.',
    picture: `
      valve   --s-------o
      ^       ^
      left    -1-2|
      ^       ^---!
      right   -----1-2|
      ^       ^-------!
      result  ----------(xy|)
    `,
    run: ({ input }) =>
      barrierJoin([input('left'), input('right')], { at, timeout: 2, valve: valveFrom(input('valve')) }),
    values: rows('11', '22'),
  },
  {
    name: 'An error in one party fails the stream at once.',
    picture: `
      left        -1---
      ^           ^--!
      right       ---#
      ^           ^--!
      result      ---#
      drop:error  ---1
    `,
    run: joined,
  },
];
