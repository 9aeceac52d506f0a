import { availableParallelism } from 'node:os';

export default {
  // The tests of src/redis run the built package in many processes, which this runner cannot reach.
  mutate: ['src/**/*.ts', '!src/redis/**'],
  ignorePatterns: ['examples/angular', 'examples/recipes', 'build', 'coverage'],
  buildCommand: 'node config/mutation/bundle.js',
  plugins: ['./config/mutation/runner.js', './config/mutation/summary.js'],
  testRunner: 'bundled',
  coverageAnalysis: 'perTest',
  // The runner limits each test itself.
  timeoutMS: 600_000,
  concurrency: availableParallelism(),
  reporters: ['summary', 'json', 'progress-append-only'],
  jsonReporter: { fileName: 'coverage/mutation.json' },
  thresholds: { break: 96 },
};
