export const PARTIES = 3;
export const LEASE = 600;
export const LIMITS = { concurrency: 3, rate: { limit: 10, interval: 100, from: 'end' } };

/** In ms, and the same in all processes of one machine. */
export const clock = () => Number(process.hrtime.bigint() / 1000n) / 1000;

/** Short jobs press on the rate, and long ones on the concurrency. All processes change over together. */
export const jobLength = () => (clock() % 600 < 300 ? 15 : 80);
