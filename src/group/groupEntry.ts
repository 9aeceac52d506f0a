/** The method by which `trackIn` enters a group. Registered, so that the CommonJS and ES module builds agree on it. */
export const ENTER: unique symbol = /* @__PURE__ */ Symbol.for('rxjs-barrier.enter');

export interface Enterable {
  /** As `add`, with a way to cancel the work when the grace runs out. */
  [ENTER](caller: string, cancel: (error: Error) => void): () => void;
}
