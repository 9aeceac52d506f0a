// ESLint's own rules for circles skip type imports, which tie two files together just as well.
export default {
  forbidden: [
    { name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } },
    // An import that is not followed could hide a circle.
    { name: 'no-unresolved-import', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
