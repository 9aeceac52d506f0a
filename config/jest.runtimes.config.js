import e2e from './jest.e2e.config.js';

export default { ...e2e, roots: ['<rootDir>/test/runtimes'], testTimeout: 600_000 };
