export const PARTIES = 3;
export const LEASE = 600;
export const LIMITS = { concurrency: 3, rate: { limit: 10, interval: 100, from: 'end' } };

/** In ms, and the same in all processes of one machine. */
export const clock = () => Number(process.hrtime.bigint() / 1000n) / 1000;
