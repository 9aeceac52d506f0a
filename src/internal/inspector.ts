// The one hook by which operators know the warnings. Only the entries in `development/` fill it, so a production
// bundle has neither their code nor their text.

/** Looks at what users do, and warns of mistakes. It changes nothing. `warnings/` has the exact types. */
export interface Inspector {
  /** `known` has a property for each option. `prefix` is what stands before the names, as in `retry.`. */
  checkNames(caller: string, options: unknown, known: object, prefix?: string): void;
  checkKey(caller: string, key: unknown): void;
  /** For an argument that takes a number of ms or a `Date`. */
  checkTime(caller: string, name: string, time: unknown): void;
  /** For a call that is given a limiter, with these options. */
  checkClaim(caller: string, quota: object, options: object): void;
  /** For work that asks a limiter to start. */
  checkPlace(quota: object, place: object): void;
  /** For what the callback called `name` returned as the input of a job. */
  checkResult(caller: string, name: string, result: unknown): void;
  /** `cancelOn` is about to drop this one of a pool's jobs. */
  checkCancel(jobs: object, job: object): void;
  /** A pull has linked itself to these operators. */
  checkLinks(pull: object, inlets: object[]): void;
  /** A limiter has become full while work waits there, or is so no longer. */
  countFullLimiter(isFull: boolean): void;
  /** An object on Redis gets or sends no messages, for this reason. */
  checkMessages(caller: string, fault: string): void;
}

export let inspector: Inspector | undefined;

export function setInspector(given: Inspector): void {
  inspector = given;
}
