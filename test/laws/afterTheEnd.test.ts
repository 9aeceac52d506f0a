// Once a result is closed, nothing more is subscribed to, and no callback but onDrop is called.
import { EMPTY, Observable, of, Subject, take, takeUntil, throwError } from 'rxjs';
import {
  barrierZip,
  CyclicBarrier,
  delayStage,
  shareWhenReady,
  supersteps,
  trackIn,
  WaitGroup,
} from '../../src/index.js';
import { record } from '../support/record.js';

function subscribeClosed(result: Observable<unknown>) {
  new Observable((subscriber) => {
    subscriber.complete();
    result.subscribe(subscriber);
  }).subscribe();
}

it.each<[string, (input: Observable<never>) => unknown]>([
  [
    'shareWhenReady, for a subscriber that has gone',
    (input) => subscribeClosed(input.pipe(shareWhenReady(1))),
  ],
  [
    'trackIn, for a subscriber that has gone',
    (input) => subscribeClosed(input.pipe(trackIn(new WaitGroup()))),
  ],
  [
    'a stage whose notifier has failed',
    (input) => record(input.pipe(delayStage(1, { bypass: throwError(() => 'no') }))),
  ],
  ['barrierZip, when an earlier party is empty', (input) => record(barrierZip([EMPTY, input]))],
])('%s does not subscribe to its input', (_, start) => {
  const subscribe = jest.fn();
  start(new Observable(subscribe));
  expect(subscribe).not.toHaveBeenCalled();
});

it('a subscriber that has gone does not arrive at a barrier', () => {
  const barrier = new CyclicBarrier(2);
  subscribeClosed(barrier.arrive());
  expect([barrier.waiting, barrier.broken]).toEqual([0, false]);
});

it('barrierZip fills no further party once a fill has unsubscribed', () => {
  const gone = new Subject<void>();
  const fill = jest.fn(() => gone.next());
  record(barrierZip([EMPTY, EMPTY, of(1)], { onUneven: 'fill', fill }).pipe(takeUntil(gone)));
  expect(fill).toHaveBeenCalledTimes(1);
});

it('supersteps does not ask until about a state that ended the subscription', () => {
  const until = jest.fn(() => false);
  const seen = record(
    supersteps(0, { parties: 1, step: () => of(1), merge: ([n]) => n, until }).pipe(take(1)),
  );
  expect([seen.values, until.mock.calls.length]).toEqual([[1], 0]);
});
