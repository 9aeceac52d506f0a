// The library asks its host for what it needs at the first wait, and never again. So each host has a test file of its own,
// which waits as it loads.
import { NEVER, of } from 'rxjs';
import { limitBy, Limiter } from '../../src/development/index.js';
import { record } from '../support/record.js';
import { withGlobals } from './standIns.js';

/** Gives what became of a call that had to wait at a full limiter. */
export function waitWhereProcessIs(process: unknown) {
  return withGlobals({ process }, () => {
    const limiter = new Limiter({ concurrency: 1 });
    const occupant = record(NEVER.pipe(limitBy(limiter)));
    const seen = record(of(1).pipe(limitBy(limiter)));
    occupant.subscription.unsubscribe();
    return seen;
  });
}
