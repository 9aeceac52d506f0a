// Where the tests of release 1.0 no longer hold. docs/upgrading.md tells users of each correction.

export interface Correction {
  /** Matches the test's file and title. */
  test: RegExp;
  /** Matches its failure, so that a failure of another kind is still noticed. */
  saying?: RegExp;
}

/** These import parts of the source that no entry exports. */
export const NOT_PUBLIC = [
  'marbles/draw/record.test',
  'test/limit/lateAnswers',
  'test/marbles/(render|textOf)',
  'test/pool/parts',
  'test/threads/(counters|interleavings|waitSync)',
];

const wording: Correction[] = [
  {
    test: /(arguments|tenants|play|weight|batchCalls)\.test/,
    saying: /, with [^]*(, or do without | cannot be used together| needs a limiter that has perKey)/,
  },
  { test: /linked.test.*it fails before it reads/, saying: /comes after it, and has no capacity/ },
  { test: /batchCalls.test.*fails its callers/, saying: /no answer; it must emit/ },
  { test: /controls.test.*assigning the rate/, saying: /may change only the limits/ },
  { test: /tenants.test.*tells a probe/, saying: /every slot is taken/ },
  // The link is refused as before. The page marks the field that the new message names first.
  { test: /link.test.*its links to expireAfter/, saying: /- +"key",[^]*\+ +"cancel",/ },
];

const waitsThatArePast: Correction[] = [
  { test: /Limiter.pauseFor refuses a bad ms/, saying: /did not throw/ },
  { test: /fanOutFailures.test.*the result of retry.delay/, saying: /a finite number of ms; got NaN/ },
];

const retriesTakeTurns: Correction[] = [
  { test: /fairness.test.*(retries|retry) for ever/ },
  { test: /fanOutOptions.test.*(all its options does|keep failing)/ },
];

// It now runs over by less.
const heldCrawl: Correction = { test: /spawning.test.*one job for every 64/, saying: /Received: \D*3\b/ };

// These compare the package with the release's own lists of exports, or map its name to the release's source.
const newExports: Correction[] = [
  { test: /play.test.*offers every operator/ },
  { test: /diagrams.test.*every operator has a diagram/ },
  { test: /docs.test.*reports the public API/ },
  { test: /copiedTest.test.*compiles under strict/ },
];

export const corrections: Record<'types' | 'jest' | 'redis', Correction[]> = {
  // `RedisLimiter` no longer refuses `perKey`.
  types: [{ test: /^test\/redis\/types.ts\(26,/, saying: /Unused '@ts-expect-error'/ }],
  jest: [...wording, ...waitsThatArePast, ...retriesTakeTurns, heldCrawl, ...newExports],
  redis: [
    { test: /^bad arguments throw at the call/, saying: /perKey must be left out/ },
    // These plant a fault by replacing text that only the release's scripts have.
    { test: /^its checker finds .* (an uncounted window|a key that stays) planted/ },
  ],
};
