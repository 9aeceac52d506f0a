const { createContext, runInContext } = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

const LONGEST_SYNCHRONOUS_MS = 3000;
const watched = createContext();

// Stryker would give an endless loop as long as all the remaining tests take.
function stoppingEndlessLoops(body) {
  return () => {
    watched.body = body;
    return runInContext('body()', watched, { timeout: LONGEST_SYNCHRONOUS_MS });
  };
}

/** Skips the tests after a failure. Jest's own `bail` counts files, and there is only one. */
module.exports = class extends TestEnvironment {
  #hasFailed = false;

  handleTestEvent({ name, test }) {
    if (name === 'test_done' && test.errors.length > 0) this.#hasFailed = true;
    if (name !== 'test_start') return;
    if (this.#hasFailed) test.mode = 'skip';
    else if (test.fn.length === 0) test.fn = stoppingEndlessLoops(test.fn);
  }
};
