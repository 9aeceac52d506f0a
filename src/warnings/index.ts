import type { Inspector } from '../internal/inspector.js';
import { checkCancel } from './cancels.js';
import { checkMessages } from './channels.js';
import { countFullLimiter } from './fullLimiters.js';
import { checkClaim, checkPlace } from './limiterUse.js';
import { checkLinks } from './pulls.js';
import { checkNames } from './unknownNames.js';
import { checkKey, checkResult, checkTime } from './values.js';

export const warnings: Inspector = {
  checkNames,
  checkKey,
  checkTime,
  checkClaim,
  checkPlace,
  checkResult,
  checkCancel,
  checkLinks,
  countFullLimiter,
  checkMessages,
};
