// What a WaitGroup has to know about the one signal that all its tasks share.

interface NodeHost {
  process?: {
    getBuiltinModule?(name: 'node:events'): { setMaxListeners(most: number, signal: AbortSignal): void };
  };
}

/** Node warns of a leak at the eleventh listener, and here every task may have one. */
export function sharedController(): AbortController {
  const controller = new AbortController();
  try {
    (globalThis as NodeHost).process
      ?.getBuiltinModule?.('node:events')
      .setMaxListeners(Infinity, controller.signal);
  } catch {
    // The signal is not Node's own, as under jsdom, so Node does not count its listeners.
  }
  return controller;
}

/** Whether a task failed only because it honoured the signal. */
export function isEchoOf({ aborted, reason }: AbortSignal, error: unknown): boolean {
  if (!aborted) return false;
  const { name, cause } = (error ?? {}) as Partial<Error>;
  if (error === reason || (cause !== undefined && cause === reason)) return true;
  // node-fetch and the AWS SDK do not pass the reason on, and axios has a name of its own.
  return cause === undefined && (name === 'AbortError' || name === 'CanceledError');
}
