// A test runner for Stryker. Jest takes far longer to start than the one test that kills most mutants takes to run,
// so Stryker's own Jest runner needs hours for one family.
import { readFileSync, writeFileSync } from 'node:fs';
import { dryRun } from './dryRun.js';
import { TestThread } from './TestThread.js';

// One process makes the dry run, and all of them need it.
const DRY_RUN = 'build/mutation/dryRun.json';

class Runner {
  #thread = new TestThread();
  #files;
  /** For each source file, how many of its mutants each test has killed. */
  #kills = new Map();

  capabilities() {
    return { reloadEnvironment: true };
  }

  dispose() {
    this.#thread.discard();
  }

  /** To Stryker, each file is one test. */
  async dryRun() {
    let files;
    try {
      files = await dryRun(this.#thread);
    } catch (error) {
      return { status: 'error', errorMessage: error.message };
    }
    writeFileSync(DRY_RUN, JSON.stringify(files));
    const perTest = {};
    const tests = files.map(({ name, loading, tests }) => {
      perTest[name] = Object.fromEntries(
        [loading, ...tests].flatMap(({ covered }) => covered.map((id) => [id, 1])),
      );
      return { id: name, name, status: 0, timeSpentMs: tests.reduce((sum, { ms }) => sum + ms, 0) };
    });
    return { status: 'complete', tests, mutantCoverage: { static: {}, perTest } };
  }

  async mutantRun({ activeMutant: { id, fileName } }) {
    const mutant = Number(id);
    if (!this.#kills.has(fileName)) this.#kills.set(fileName, new Map());
    const kills = this.#kills.get(fileName);
    const plan = this.#plan(mutant, kills);
    const { end, message = '', test } = await this.#judge(plan, mutant);

    if (end === 'passed') return { status: 'survived', nrOfTests: plan.length };
    const reason = `"${test.title}" ${end}. ${message}`;
    if (end === 'crashed') return { status: 'error', errorMessage: reason };
    kills.set(test, (kills.get(test) ?? 0) + 1);
    if (end !== 'failed') return { status: 'timeout', reason };
    const nrOfTests = plan.findIndex((entry) => entry.test === test) + 1;
    return { status: 'killed', killedBy: [test.owner.name], failureMessage: reason, nrOfTests };
  }

  /** The tests that reach a mutant, with the best chance of a kill per ms first. */
  #plan(mutant, kills) {
    this.#files ??= readDryRun();
    return this.#files
      .flatMap(({ loading, tests }) => {
        // What runs while a file loads can change any of its tests, and needs the file to be loaded again.
        const isFresh = loading.covered.has(mutant);
        return tests
          .filter(({ covered }) => isFresh || covered.has(mutant))
          .map((test) => {
            const chance = (test.covered.has(mutant) || !isFresh ? 1 : 0.1) + 10 * (kills.get(test) ?? 0);
            return { test, isFresh, rank: (test.ms + 1) / chance };
          });
      })
      .sort((a, b) => a.rank - b.rank);
  }

  /** The thread has run other mutants, so whatever they could have caused is tried again in a new one. */
  async #judge(plan, mutant) {
    const first = await this.#untilFailure(plan, mutant);
    if (await this.#isTrusted(first, mutant)) return first;

    this.#thread.discard();
    const freshPlan = (first.end === 'hung' ? [first, ...plan] : plan).map(({ test }) => ({
      test,
      isFresh: true,
    }));
    const second = await this.#untilFailure(freshPlan, mutant);
    this.#thread.discard();
    if (second.end === 'passed' || (await this.#run({ test: second.test })).end === 'passed') return second;
    this.#thread.discard();
    return { ...second, end: 'crashed', message: 'It also fails without the mutant.' };
  }

  async #isTrusted(outcome, mutant) {
    if (outcome.end === 'looped') return true;
    // Code that fills a cache is not reached again in a file that is already loaded.
    if (outcome.end === 'passed') return outcome.hits > 0;
    if (outcome.end === 'hung' || outcome.end === 'crashed') return false;
    // The failure must go with the mutant, and come back with it.
    if ((await this.#run({ test: outcome.test })).end !== 'passed') return false;
    const again = await this.#run(outcome, mutant);
    if (again.hasLeaked) this.#thread.discard();
    return again.end === outcome.end;
  }

  async #untilFailure(plan, mutant) {
    let hits = 0;
    for (const entry of plan) {
      const answer = await this.#run(entry, mutant);
      if (answer.end !== 'passed') return { ...entry, ...answer };
      hits += answer.hits;
    }
    return { end: 'passed', hits };
  }

  /** Steps end most endless loops, and an empty event loop most endless waits. The clock is for the other hangs. */
  #run({ test: { file, index, ms, steps, owner }, isFresh }, mutant) {
    const mostSteps = 100 * (steps + owner.loading.steps) + 5e6;
    const graceMs = 50 + 2 * ms;
    return this.#thread.run(
      { file, index, mutant, isFresh, mostSteps, graceMs },
      1500 + 4 * (ms + owner.loading.ms),
    );
  }
}

function readDryRun() {
  const files = JSON.parse(readFileSync(DRY_RUN, 'utf8'));
  for (const owner of files) {
    for (const run of [owner.loading, ...owner.tests])
      Object.assign(run, { owner, covered: new Set(run.covered) });
  }
  return files;
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'bundled', factory: () => new Runner() }];
