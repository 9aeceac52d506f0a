import { waitWhereProcessIs } from './firstWait.js';

const seen = waitWhereProcessIs(undefined);

it('a limiter works where there is no process, as in a browser', () => {
  expect(seen).toMatchObject({ values: [1], end: 'complete' });
});
