import type { Observable } from 'rxjs';
import { Valve } from '../../src/index.js';

/** A valve that each `s` shuts and each `o` opens. */
export function valveFrom(commands: Observable<string>): Valve {
  const valve = new Valve();
  let release: (() => void) | undefined;
  commands.subscribe((command) => {
    // The new hold comes first, so that shutting twice does not open the valve in between.
    const previous = release;
    release = command === 's' ? valve.hold() : undefined;
    previous?.();
  });
  return valve;
}
