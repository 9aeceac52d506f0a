// A warning is given once per process, also where that has loaded two versions of the library.
import { concat, NEVER, range } from 'rxjs';
import { warnings as inspector } from '../../src/warnings/index.js';
import { collectWarnings, fanOut, Limiter, pull, warnedElsewhere } from './warnings.js';

const warnings = collectWarnings();
const keyed = () => new Limiter({ perKey: { concurrency: 1 } });
const pool = (options: object, source = pull([1])) =>
  source.pipe(fanOut(() => NEVER, { concurrency: Infinity, ...options })).subscribe();

it.each<[string, () => unknown]>([
  ['Limiter.run key', () => keyed().run(() => 0, { key: [] })],
  ['Limiter.run no key', () => keyed().run(() => 0)],
  ['Limiter.pauseFor options', () => keyed().pauseFor(0, 'a' as never)],
  [
    'fanOut key without limiterKey',
    () => pool({ key: String, limiter: new Limiter({ concurrency: 1, perKey: { concurrency: 1 } }) }),
  ],
  ['fanOut unbounded', () => pool({ limiter: keyed(), limiterKey: String })],
  ['fanOut beyond capacity', () => pool({ concurrency: 1, capacity: 1 }, concat(pull<number>([]), range(5)))],
  ['RedisLimiter no channels', () => inspector.checkMessages('RedisLimiter', 'NOPERM')],
])('the note "%s" silences that warning', (note, makeMistake) => {
  warnedElsewhere(note);
  makeMistake();
  expect(warnings).toEqual([]);
  warnedElsewhere('another mistake');
  makeMistake();
  expect(warnings).toHaveLength(1);
});
