import type { Scenario } from '../scenario.js';
import { scenarios as awaitBarrier } from './awaitBarrier.js';
import { scenarios as barrierZip } from './barrierZip.js';
import { scenarios as barrierZipWith } from './barrierZipWith.js';
import { scenarios as broadcast } from './broadcast.js';
import { scenarios as CyclicBarrier } from './CyclicBarrier.js';
import { scenarios as delayStage } from './delayStage.js';
import { scenarios as expireAfter } from './expireAfter.js';
import { scenarios as fanOut } from './fanOut.js';
import { scenarios as generationBuffer } from './generationBuffer.js';
import { scenarios as paceStage } from './paceStage.js';
import { scenarios as Phaser } from './Phaser.js';
import { scenarios as pull } from './pull.js';
import { scenarios as shareWhenReady } from './shareWhenReady.js';
import { scenarios as supersteps } from './supersteps.js';
import { scenarios as trackIn } from './trackIn.js';
import { scenarios as valveStage } from './valveStage.js';
import { scenarios as WaitGroup } from './WaitGroup.js';

export const specs: Record<string, Scenario[]> = {
  awaitBarrier,
  barrierZip,
  barrierZipWith,
  broadcast,
  CyclicBarrier,
  delayStage,
  expireAfter,
  fanOut,
  generationBuffer,
  paceStage,
  Phaser,
  pull,
  shareWhenReady,
  supersteps,
  trackIn,
  valveStage,
  WaitGroup,
};
