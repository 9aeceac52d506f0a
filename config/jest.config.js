export default {
  rootDir: '..',
  roots: ['<rootDir>/src', '<rootDir>/marbles', '<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // Tests under e2e need a browser or a server, and `npm test` needs only Node.
  testPathIgnorePatterns: ['/node_modules/', '/test/e2e/'],
  testTimeout: 30_000,
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs', moduleResolution: 'bundler', rootDir: '.' } }],
  },
};
