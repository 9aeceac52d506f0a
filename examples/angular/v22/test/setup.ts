import { vi } from 'vitest';

// The example's own tests are written for Jest, and use only what `vi` has under the same names.
declare global {
  const jest: typeof vi;
}
Object.assign(globalThis, { jest: vi });
