export interface SoakResult {
  name: string;
  /** The live heap, sampled through the run. */
  heaps: number[];
  /** Where the values went. A run throws if that does not add up. */
  account: string;
  /** Set where only the last sample has to be back at the first. */
  mayPeak?: boolean;
}
