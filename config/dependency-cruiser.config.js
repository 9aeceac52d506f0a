// The parts of src/internal, the lowest first. Each may import only those before it.
const layers = [
  'errors',
  'inspector',
  'context',
  'teardown',
  'collections',
  'nesting',
  'shallowSubscriber',
  'observeWait',
  'observableState',
  'time',
  'arguments',
  'quota',
  'inputs',
  'subscription',
];

// The folders that may import a family, because they extend it or look into it.
const extended = {
  redis: 'barrier|limit',
  threads: 'barrier',
  probe: 'pool',
  warnings: 'flow|limit|pool',
  development: 'warnings|threads|redis|marbles',
};

const anyOf = (names) => `^src/internal/(${names.join('|')})[/.]`;
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

// ESLint's own rules for circles skip type imports, which tie two files together just as well.
export default {
  forbidden: [
    forbid('no-import-circle', {}, { circular: true }),
    // An import that is not followed could hide a circle.
    forbid('no-unresolved-import', {}, { couldNotResolve: true }),
    forbid(
      'no-other-family',
      { path: '^src/([^/]+)/', pathNot: `^src/(${Object.keys(extended).join('|')})/` },
      { path: '^src/', pathNot: '^src/($1|internal)/' },
    ),
    ...Object.entries(extended).map(([entry, families]) =>
      forbid(
        'only-the-extended-family',
        { path: `^src/${entry}/` },
        { path: '^src/', pathNot: `^src/(index\\.ts$|(${entry}|${families}|internal)/)` },
      ),
    ),
    ...layers.map((layer, index) =>
      forbid(
        'only-lower-layers',
        { path: anyOf([layer]) },
        { path: '^src/', pathNot: anyOf(layers.slice(0, index + 1)) },
      ),
    ),
    forbid('no-unlisted-layer', {}, { path: '^src/internal/', pathNot: anyOf(layers) }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
