/** What keeps a run instant and its diagram readable. Saved links rely on these never being lowered. */
export const LIMITS = {
  characters: 200,
  values: 24,
  ms: 3_600_000,
  drawnFrames: 300,
};
