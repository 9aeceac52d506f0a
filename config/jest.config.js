// The examples that start servers, or are killed and started again. `npm run test:jobs` runs these.
export const wholeJobs = '/test/examples/(import|sync|crawl|associate|checkpoint)\\.test\\.ts$';

export default {
  rootDir: '..',
  roots: ['<rootDir>/src', '<rootDir>/marbles', '<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // These folders need a browser, a server or git's history, and `npm test` needs only Node.
  testPathIgnorePatterns: ['/node_modules/', '/test/(e2e|runtimes|released)/', wholeJobs],
  setupFilesAfterEnv: ['<rootDir>/examples/support/failOnWarning.cjs'],
  testTimeout: 30_000,
  // Jest would leave one core idle, which is half of a small machine.
  maxWorkers: '100%',
  // In Jest's sandbox each read of a global calls into C++. These become local variables, so a test cannot replace them.
  sandboxInjectedGlobals: 'Array Error Infinity JSON Math Number Object Promise String Symbol'.split(' '),
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs', moduleResolution: 'bundler', rootDir: '.' } }],
  },
};
