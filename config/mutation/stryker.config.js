export default {
  mutate: ['src/**/*.ts'],
  ignorePatterns: ['examples', 'dist', 'build', 'coverage'],
  buildCommand: 'node config/mutation/bundle.js',
  testRunner: 'jest',
  jest: {
    enableFindRelatedTests: false,
    config: {
      roots: ['<rootDir>/build/mutation'],
      testMatch: ['**/*.test.cjs'],
      testEnvironment: './config/mutation/environment.cjs',
      // Far above the slowest test, or a busy machine would count as a kill.
      testTimeout: 20_000,
      transform: {},
    },
  },
  coverageAnalysis: 'perTest',
  // A mutant that loops while it allocates must die before it fills the machine.
  testRunnerNodeArgs: ['--max-old-space-size=1024'],
  maxTestRunnerReuse: 50,
  concurrency: 2,
  reporters: ['clear-text', 'json', 'progress-append-only'],
  jsonReporter: { fileName: 'coverage/mutation.json' },
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { break: 90 },
};
