export default {
  mutate: ['src/**/*.ts'],
  testRunner: 'jest',
  jest: { configFile: 'config/jest.mutation.config.js', enableFindRelatedTests: false },
  coverageAnalysis: 'perTest',
  ignorePatterns: ['examples', 'dist', 'build'],
  // A mutant that loops while it allocates must die before it fills the machine.
  testRunnerNodeArgs: ['--max-old-space-size=1024'],
  concurrency: 2,
  timeoutMS: 3000,
  incremental: true,
  incrementalFile: 'coverage/mutation.json',
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { break: 90 },
};
