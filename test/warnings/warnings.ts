// Switches the warnings on, and collects them.
export * from '../../src/development/index.js';

/** Gives the warnings of the test that is running, which starts as a new process would. */
export function collectWarnings() {
  const warnings: string[] = [];
  let spy: jest.SpyInstance;
  beforeEach(() => {
    warnings.length = 0;
    Reflect.deleteProperty(globalThis, Symbol.for('rxjs-barrier.warned'));
    spy = jest.spyOn(console, 'warn').mockImplementation((text: string) => {
      warnings.push(text.replace(/^\[rxjs-barrier] /, ''));
    });
  });
  afterEach(() => spy.mockRestore());
  return warnings;
}

/** Leaves the note that another copy of the library leaves when it warns. That may be another version, so these names must stay. */
export function warnedElsewhere(note: string) {
  Reflect.set(globalThis, Symbol.for('rxjs-barrier.warned'), new Set([note]));
}
