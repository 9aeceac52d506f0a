export { RedisBarrier } from './RedisBarrier.js';
export { RedisLimiter } from './RedisLimiter.js';
