// RxJS's `concatMap` subscribes to its next input from inside the last one's start or end. Over a few thousand
// synchronous inputs that would overflow the stack, where not even the error could be delivered.
import type { Subscriber } from 'rxjs';
import { Queue } from './collections/queue.js';
import { contextIfNeeded, runIn } from './context.js';
import { shielded } from './teardown.js';

/** Gives a function that runs work now or, if that is nested `deepest` deep, as soon as the work around it has run. */
function trampoline(deepest: number): (work: () => void) => void {
  const postponed = new Queue<() => void>();
  let depth = 0;
  return (work) => {
    if (depth === deepest) {
      const context = contextIfNeeded?.();
      return postponed.push(() => runIn(context, work));
    }
    depth++;
    try {
      shielded(work);
      // Only the deepest call finds any.
      while (postponed.size > 0) shielded(postponed.shift());
    } finally {
      depth--;
    }
  };
}

/** Tells a subscriber of an end, which may always come a moment later. */
export const tellEnd = /* @__PURE__ */ trampoline(50);

/** Starts what may have to wait anyway. It gets that deep only where the end is not ours, as after `take`. */
export const startWaitable = /* @__PURE__ */ trampoline(100);

/** Ends a subscriber with its one value. */
export function resolveSubscriber<T>(subscriber: Subscriber<T>, value: T): void {
  subscriber.next(value);
  tellEnd(() => subscriber.complete());
}
