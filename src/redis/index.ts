export { RedisBarrier, type RedisBarrierOptions } from './RedisBarrier.js';
export { RedisLimiter, type RedisLimiterOptions } from './RedisLimiter.js';
