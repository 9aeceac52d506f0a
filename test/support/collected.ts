import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { settle } from './record.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as () => void;

/** Whether nothing holds on to a new object once `use` has returned, although what `use` gives back lives on. */
export async function isCollected(use: (object: object) => unknown) {
  const make = (object = {}) => [new WeakRef(object), use(object)] as const;
  const made = make();
  // A WeakRef holds its target until the end of the task that made it.
  await settle();
  gc();
  return made[0].deref() === undefined;
}
