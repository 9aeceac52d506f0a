// A Node process ends, with status 0, when all that is left waits for a slot that nothing will free.
import { warn } from './warn.js';

interface NodeHost {
  process?: { on?(event: 'beforeExit', listener: () => void): unknown };
}

// Only a count, so that no limiter is kept alive.
let fullLimiters = 0;
let isListening = false;

export function countFullLimiter(isFull: boolean): void {
  fullLimiters += isFull ? 1 : -1;
  if (isListening) return;
  isListening = true;
  (globalThis as NodeHost).process?.on?.('beforeExit', warnIfFull);
}

function warnIfFull(): void {
  if (fullLimiters <= 0) return;
  warn(
    'Limiter',
    'full at the end',
    () =>
      'the process is ending while every slot is taken and work waits for one. ' +
      'The work that runs may itself be waiting for this limiter, as when a job calls run() on it. ' +
      'Limit in one place, or give the inner work a limiter of its own.',
  );
}
