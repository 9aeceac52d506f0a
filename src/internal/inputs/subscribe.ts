import { from, Observable, type ObservableInput, type Subscriber } from 'rxjs';
import { isRemotePromise } from '../arguments/promises.js';
import { isArrayLike, isPushed } from './kinds.js';
import { Reader } from './reader.js';
import type { Pullable } from './streams.js';

/**
 * Gives `subscriber` every value of any input. The caller has it before the first, and so can stop a synchronous one.
 * A stream or iterator is closed with the subscriber, even if that has happened already.
 */
export function subscribeTo<T>(input: ObservableInput<T>, subscriber: Subscriber<T>): void {
  try {
    // The first test is only the faster one for the common case.
    if (input instanceof Observable) {
      if (!subscriber.closed) input.subscribe(subscriber);
    } else if (!isPushed(input) && !isArrayLike(input)) {
      const reader = new Reader(input as Pullable<T>, subscriber, false);
      subscriber.add(reader);
      reader.readToEnd();
    } else if (!subscriber.closed) {
      from(isRemotePromise(input) ? (Promise.resolve(input) as Promise<T>) : input).subscribe(subscriber);
    }
  } catch (error) {
    subscriber.error(error);
  }
}
