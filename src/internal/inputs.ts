import {
  from,
  isObservable,
  Observable,
  type ObservableInput,
  type Observer,
  type Unsubscribable,
} from 'rxjs';
import { aSignal, hasMethod, type Rule } from './check.js';

/** Tells that a moment has come: by its first value, or by aborting. */
export type Notifier = ObservableInput<unknown> | AbortSignal;

export function isSubscribable(value: unknown): boolean {
  return isObservable(value) || hasMethod(value, Symbol.observable ?? '@@observable');
}

export function isPromiseLike<T>(value: unknown): value is PromiseLike<T> {
  // The first test is only the faster one for the common case.
  return value instanceof Promise || (hasMethod(value, 'then') && !isSubscribable(value));
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return typeof value !== 'function' && typeof (value as ArrayLike<unknown> | undefined)?.length === 'number';
}

export function isReadable(value: unknown): boolean {
  return [Symbol.iterator, Symbol.asyncIterator, 'getReader'].some((name) => hasMethod(value, name));
}

export const anInput: Rule = {
  allowed: 'an Observable, promise, iterable or stream',
  accepts: (value) =>
    isSubscribable(value) || isPromiseLike(value) || isArrayLike(value) || isReadable(value),
};

export const aNotifier: Rule = {
  allowed: 'an AbortSignal, Observable, promise, iterable or stream',
  accepts: (value) => aSignal.accepts(value) || anInput.accepts(value),
};

/** Subscribes, and gives `own` the subscription before the first value, so that a synchronous source can be stopped. */
export function listen<T>(
  input: ObservableInput<T>,
  observer: Observer<T>,
  own: (subscription: Unsubscribable) => void,
): void {
  new Observable<T>((subscriber) => {
    own(subscriber);
    return from(input).subscribe(subscriber);
  }).subscribe(observer);
}

/** Hands an error that no stream is left to carry to RxJS's `config.onUnhandledError`, or the host. */
export function reportUnhandled(error: unknown): void {
  new Observable((subscriber) => subscriber.error(error)).subscribe();
}

/** Unsubscribes without letting a teardown that throws cut the rest of the cleanup short. */
export function dispose(subscription: Unsubscribable | undefined): void {
  try {
    subscription?.unsubscribe();
  } catch (error) {
    reportUnhandled(error);
  }
}

export function ignore(): void {}
