import { waitWhereProcessIs } from './firstWait.js';

const seen = waitWhereProcessIs({ getBuiltinModule: () => undefined });

it('a limiter works where process has no module for async hooks', () => {
  expect(seen).toMatchObject({ values: [1], end: 'complete' });
});
