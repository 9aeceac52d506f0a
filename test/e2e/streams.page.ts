// The script of the page in streams.test.ts.
import { lastValueFrom, Observable, take, toArray, type Observer } from 'rxjs';
import { barrierZip, pull, toAsyncIterable, Valve } from '../../src/index.js';
import { play, type Report } from '../inputs/endings.js';
import { places } from '../inputs/places.js';
import { webKinds, type Responses } from '../inputs/webKinds.js';

// The test puts the server's methods on the window.
const kinds = webKinds(globalThis as unknown as Responses);

interface NativeObservable<T> {
  subscribe(observer: Partial<Observer<T>>, options: { signal: AbortSignal }): void;
}

function fromNative<T>(native: NativeObservable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    native.subscribe(
      {
        next: (value) => subscriber.next(value),
        error: (error) => subscriber.error(error),
        complete: () => subscriber.complete(),
      },
      { signal: controller.signal },
    );
    return () => controller.abort();
  });
}

export const scenes = {
  // One at a time, because a browser has six connections to a host.
  async play(placeName: string, kindName: string, endings: string[]) {
    const place = places.find(({ name }) => name === placeName)!;
    const kind = kinds.find(({ name }) => name === kindName)!;
    const reports: Record<string, Report> = {};
    for (const ending of endings) reports[ending] = await play(place, kind, ending);
    return reports;
  },

  async closedEarly() {
    const streams = [0, 1].map(() => new ReadableStream({ start: (c) => (c.enqueue(1), c.close()) }));
    return {
      pulled: await lastValueFrom(pull(streams[0], new Valve()).pipe(toArray())),
      zipped: await lastValueFrom(barrierZip([streams[1], ['a', 'b']]).pipe(toArray())),
      locked: streams.map(({ locked }) => locked),
    };
  },

  async nativeObservable() {
    const target = new EventTarget() as EventTarget & { when(type: string): NativeObservable<Event> };
    const pings = target.when('ping');
    const refusal = await (async () => barrierZip([pings as never]))().catch(String);
    const row = lastValueFrom(barrierZip([fromNative(pings), ['a', 'b']]).pipe(take(1)));
    target.dispatchEvent(new Event('ping'));
    const [{ type }, letter] = await row;
    return { refusal, row: [type, letter] };
  },

  async forAwait() {
    let read = 0;
    const stream = new ReadableStream<number>({ pull: (c) => c.enqueue(read++) });
    const valve = new Valve();
    const values: number[] = [];
    for await (const value of toAsyncIterable(pull(stream, valve), valve)) {
      await new Promise((resolve) => setTimeout(resolve));
      if (values.push(value) === 5) break;
    }
    return { values, read, locked: stream.locked };
  },
};

Object.assign(globalThis, { scenes });
