import type { Observable } from 'rxjs';
import { Valve } from '../../src/index.js';

/** A valve that each `s` shuts and each `o` opens. */
export function valveFrom(commands: Observable<string>): Valve {
  const valve = new Valve();
  let release: (() => void) | undefined;
  commands.subscribe((command) => {
    if (command === 's') release = valve.hold();
    else release?.();
  });
  return valve;
}
