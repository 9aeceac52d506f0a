import { Worker } from 'node:worker_threads';
import { Observable } from 'rxjs';
import { SharedBarrier } from 'rxjs-barrier/threads';
import type { Image } from './filter.js';
import type { Canvas } from './worker.js';

export interface Progress {
  passesDone: number;
  /** Comes with the last pass. */
  result?: Image;
}

/** Emits as passes finish. A thread that fails is the stream's error, and unsubscribing ends the threads. */
export function blurInThreads(
  { width, height, data }: Image,
  passes: number,
  threads: number,
): Observable<Progress> {
  return new Observable((subscriber) => {
    const barrier = SharedBarrier.create(threads);
    const buffers = [0, 1].map(() => new Uint8Array(new SharedArrayBuffer(data.length)));
    const [front, nextRow] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
    const canvas: Canvas = { width, height, passes, buffers, front, nextRow, barrier: barrier.buffer };
    buffers[0].set(data);

    let latest = 0;
    const report = (passesDone: number): void => {
      // Whichever thread arrived last reports the pass, so reports can overtake each other.
      if (passesDone < latest) return;
      latest = passesDone;
      if (passesDone < passes) return subscriber.next({ passesDone });
      subscriber.next({ passesDone, result: { width, height, data: buffers[front[0]] } });
      subscriber.complete();
    };

    for (let thread = 0; thread < threads; thread++) {
      const worker = new Worker(new URL('worker.js', import.meta.url), { workerData: canvas });
      worker.on('message', report).on('error', (error) => subscriber.error(error));
      subscriber.add(() => void worker.terminate());
    }
  });
}
