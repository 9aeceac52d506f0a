const SEED = Number(process.env.PROPERTY_SEED ?? 20261220);
const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);

/** Settings for `fc.assert`: a fixed seed, and `runs` cases times PROPERTY_SCALE. */
export function seeded(runs: number) {
  return { seed: SEED, numRuns: Math.ceil(runs * SCALE) };
}
