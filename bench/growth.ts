import { cpuTime, type Row } from './measure.js';

/** Ten times the work may take at most twelve times the CPU time. `run` checks its own output. */
export function growthRow(work: string, size: number, run: (size: number) => Promise<true>): Row {
  return {
    work,
    unit: 'ms',
    ours: cpuTime(() => run(size)),
    peerName: 'itself at a tenth',
    peer: cpuTime(() => run(size / 10)),
    growthAtMost: 12,
  };
}
