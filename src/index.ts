export {
  BarrierTimeoutError,
  BrokenBarrierError,
  CapacityError,
  DrainTimeoutError,
  JobTimeoutError,
  UnevenPartiesError,
} from './internal/errors.js';
