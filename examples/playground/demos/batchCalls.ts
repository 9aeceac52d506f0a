import { map, mergeMap, pipe, timer, type Observable } from 'rxjs';
import { batchCalls } from '../../../src/index.js';
import type { Demo } from '../model/demo.js';
import { limit, number } from '../model/fields.js';
import { objectCode } from '../model/literal.js';
import { piped, source } from './shared.js';

const load = (keys: readonly string[]): Observable<string[]> =>
  timer(2).pipe(map(() => keys.map((key) => `${String(key)}/${keys.length}`)));
const LOAD_CODE = [
  'const load = (keys: readonly string[]) =>',
  '  timer(2).pipe(map(() => keys.map((key) => `${key}/${keys.length}`)));',
];

export const batchCallsDemo: Demo = {
  summary:
    'Calls share a bulk request, which takes 2 ms. Each answer shows its key, and the size of its batch.',
  contrast: 'Without it, every call is a request of its own.',
  args: [source],
  options: [limit('maxSize', 'Most keys in a batch.', 1), number('maxWait', 'ms from its first call.')],
  example: { source: '-a-b-c-----d--e-------|', maxSize: '3', maxWait: '5' },
  ours: (given) => {
    const options = given.constants('maxSize', 'maxWait');
    const code = objectCode(Object.keys(options).map((name) => [name, given.code(name)]));
    const call = `batchCalls(load, ${code})`;
    const pipeline = piped(
      'mergeMap(get)',
      // Each value of a run is an object of its own, and equal letters must be one key.
      () => pipe(map(String), mergeMap(batchCalls(load, options))),
      [...LOAD_CODE, `const get = ${call};`],
    );
    return { ...pipeline, call };
  },
  plain: () =>
    piped('mergeMap(loadOne)', () => mergeMap((key) => load([key]).pipe(map(([answer]) => answer)))),
};
