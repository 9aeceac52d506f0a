import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const example = fileURLToPath(new URL('..', import.meta.url));

/** Runs npm, and ends this process if that fails. */
export function npm(args, cwd = example) {
  // On Windows npm is a batch file, which only a shell can start.
  const { status, error } = spawnSync('npm', args, {
    cwd,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
