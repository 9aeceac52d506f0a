import type { OperatorFunction } from 'rxjs';
import type { Kit } from '../../../marbles/scenario.js';
import type { WrittenPipeline } from '../model/demo.js';
import { limit, oneOf, stream, term, type Field, type Term } from '../model/fields.js';

export const source: Field = stream('source', 'The values that come in.');

export const parties: Field[] = [
  stream('letters', 'The first party.'),
  stream('digits', 'The second party.'),
];

export const holdOptions: Field[] = [
  limit('capacity', 'Most values held.'),
  oneOf('overflow', 'Beyond capacity.', 'error', 'dropNewest', 'dropOldest'),
  oneOf('delayError', 'Deliver, then fail.', true, false),
];

/** A key function under which each value is its own key. */
export const byValue: Term = term(String, 'String');

/** One operator on the `source` stream. */
export function piped(
  call: string,
  operator: (kit: Kit) => OperatorFunction<string, unknown>,
  setup: string[] = [],
): WrittenPipeline {
  return {
    call,
    run: (kit) => kit.input('source').pipe(operator(kit)),
    code: [...setup, `const result = source.pipe(${call});`],
  };
}
