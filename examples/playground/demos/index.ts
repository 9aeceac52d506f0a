import type { Demo } from '../model/demo.js';
import { awaitBarrierDemo, barrierZipDemo, barrierZipWithDemo, generationBufferDemo } from './barrier.js';
import { pullDemo, shareWhenReadyDemo, valveStageDemo } from './flow.js';
import { broadcastDemo, fanOutDemo, superstepsDemo, trackInDemo } from './pool.js';
import { delayStageDemo, expireAfterDemo, paceStageDemo } from './time.js';

/** Saved links hold these names, their fields' names and their choices: add to them, but never change one. */
export const demos: Record<string, Demo> = {
  barrierZip: barrierZipDemo,
  barrierZipWith: barrierZipWithDemo,
  generationBuffer: generationBufferDemo,
  awaitBarrier: awaitBarrierDemo,
  delayStage: delayStageDemo,
  paceStage: paceStageDemo,
  expireAfter: expireAfterDemo,
  fanOut: fanOutDemo,
  broadcast: broadcastDemo,
  supersteps: superstepsDemo,
  trackIn: trackInDemo,
  valveStage: valveStageDemo,
  pull: pullDemo,
  shareWhenReady: shareWhenReadyDemo,
};
