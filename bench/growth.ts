import { tap, type Observable } from 'rxjs';
import { cpuTime, liveHeap, type Contestant, type Row } from './measure.js';
import { countsUpTo } from './streams.js';

const FACTOR = 10;

/** The CPU time of `size` units of work, beside that of a tenth. `run` checks its own output. */
export function growthRow(work: string, size: number, run: (size: number) => Promise<true>): Row {
  // The mean of ten, so that both samples last as long. A short one could catch a fast spell that a long one cannot.
  const tenRuns = cpuTime(async () => {
    for (let i = 0; i < FACTOR; i++) await run(size / FACTOR);
    return true;
  });
  return {
    work,
    unit: 'ms',
    ours: cpuTime(() => run(size)),
    peerName: 'itself at a tenth',
    peer: async () => {
      const { cost, output } = await tenRuns();
      return { cost: cost / FACTOR, output };
    },
    isGrowth: true,
  };
}

/** The most heap that survives a collection, out of 20 taken during a run that counts up to `size`, beside a tenth. */
export function peakHeapRow(work: string, size: number, run: (size: number) => Observable<number>): Row {
  const peakOf =
    (length: number): Contestant =>
    async () => {
      let peak = 0;
      const watch = tap<number>((value) => {
        if (value % (length / 20) === 0) peak = Math.max(peak, liveHeap());
      });
      const output = await countsUpTo(run(length).pipe(watch), length);
      return { cost: peak / 2 ** 20, output };
    };
  return {
    work: `${work}: peak heap`,
    unit: 'MB',
    ours: peakOf(size),
    peerName: 'itself at a tenth',
    peer: peakOf(size / FACTOR),
    isGrowth: true,
  };
}
