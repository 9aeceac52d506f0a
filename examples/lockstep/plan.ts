export const PARTIES = ['north', 'south', 'west'];

/** `requests` is for each process. */
export const PHASES = [
  { name: 'sign in', requests: 10 },
  { name: 'browse', requests: 30 },
  { name: 'check out', requests: 20 },
];

/** For all the processes together. */
export const QUOTA = { limit: 30, interval: 250 };
