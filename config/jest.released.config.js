import e2e from './jest.e2e.config.js';

export default { ...e2e, roots: ['<rootDir>/test/released'], testTimeout: 1_800_000 };
