/** Endless sources of 0, 1, 2 and so on, which tell how far they were read and whether they were closed. */
export function counter() {
  const state = {
    read: 0,
    closed: false,
    *iterable() {
      try {
        for (;;) yield state.read++;
      } finally {
        state.closed = true;
      }
    },
    async *asyncIterable() {
      yield* state.iterable();
    },
  };
  return state;
}
