// Writes docs/api from the built declarations. With --check, fails instead if that would change anything.
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const entries = {
  'rxjs-barrier': 'dist/esm/index.d.ts',
  threads: 'dist/esm/threads/index.d.ts',
  redis: 'dist/esm/redis/index.d.ts',
  marbles: 'dist/esm/marbles/index.d.ts',
};
const silent = { default: { logLevel: 'none' } };

for (const [reportFileName, mainEntryPointFilePath] of Object.entries(entries)) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { strict: true, target: 'es2022', module: 'nodenext', types: [] },
          files: [mainEntryPointFilePath],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName,
        reportFolder: 'docs/api',
        reportTempFolder: 'build/api',
        // Types that are not exported still shape the options and results.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: !process.argv.includes('--check'),
    printApiReportDiff: true,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!succeeded) process.exitCode = 1;
}
