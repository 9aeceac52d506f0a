import { waitWhereProcessIs } from './firstWait.js';

const seen = waitWhereProcessIs({ env: {} });

it('a limiter works where a bundler has put in a process that has only env', () => {
  expect(seen).toMatchObject({ values: [1], end: 'complete' });
});
