import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Links that the two playgrounds of 0.1.0 wrote for random input, each with what that playground showed: the text of its
 * two diagrams, or the fields that it refused. Never regenerate them with later code.
 */
export const savedLinks: { link: string; ours?: string; plain?: string; refused?: string[] }[] = JSON.parse(
  readFileSync(join(__dirname, 'savedLinks.json'), 'utf8'),
);
