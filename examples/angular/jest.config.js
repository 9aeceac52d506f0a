import presets from 'jest-preset-angular/presets/index.js';

// zone.js patches the globals as it loads, so its tests are a project of their own.
const project = (name) => ({
  ...presets.createCjsPreset({ tsconfig: '<rootDir>/test/tsconfig.json' }),
  displayName: name,
  roots: [`<rootDir>/test/${name}`],
  setupFilesAfterEnv: [`<rootDir>/test/${name}/setup.ts`],
});

export default { projects: [project('zoneless'), project('zone')], testTimeout: 30_000 };
