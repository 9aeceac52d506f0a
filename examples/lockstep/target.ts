// The server under test. It knows nothing of Redis, and only notes what comes.
import { serve, type LoopbackServer } from '../support/serve.js';

export interface Target extends LoopbackServer {
  summarise(interval: number): { phases: Map<string, number>; overlaps: number; mostInWindow: number };
}

export async function startTarget(onRequest: (party: string, phase: string) => void): Promise<Target> {
  const log: { phase: string; time: number }[] = [];
  const server = await serve(({ url }, response) => {
    const { party, phase } = Object.fromEntries(new URLSearchParams(url!.slice(1)));
    log.push({ phase, time: performance.now() });
    onRequest(party, phase);
    setTimeout(() => response.end('ok'), 5);
  });

  function summarise(interval: number): ReturnType<Target['summarise']> {
    const phases = new Map<string, number>();
    let overlaps = 0;
    for (const { phase } of log) {
      phases.set(phase, (phases.get(phase) ?? 0) + 1);
      if (phase !== Array.from(phases.keys()).at(-1)) overlaps++;
    }
    const inWindowFrom = (start: number): number =>
      log.filter(({ time }) => time >= start && time < start + interval).length;
    return { phases, overlaps, mostInWindow: Math.max(0, ...log.map(({ time }) => inWindowFrom(time))) };
  }

  return { ...server, summarise };
}
