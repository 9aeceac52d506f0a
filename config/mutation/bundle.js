// Bundles each test file with its own copy of the instrumented source, as Jest gives each its own modules.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build } from 'esbuild';

// These run the built package, which holds no mutant, or take too long to run thousands of times.
const LEFT_OUT =
  /^test\/(e2e|runtimes|released\/|context\/(hosts|tracing)|examples|playground|traps|docs|bundling|mixedBuilds|hosts\/looseBabel|laws\/asyncCallbacks|flow\/links\/(everyOperator|realCrawl)|limit\/migration|\w+\/million|threads\/(workers|blur))/;

// To try a new test quickly: MUTATION_TESTS=takingOut npm run test:mutation -- --mutate src/pool/withdrawals.ts
const CHOSEN = new RegExp(process.env.MUTATION_TESTS ?? '');

const files = readdirSync('test', { recursive: true })
  .map((file) => `test/${file}`)
  .filter((file) => file.endsWith('.test.ts') && !LEFT_OUT.test(file));

/** Stryker's own switches count coverage in every run, which is slow. Without them, the calls reach those of thread.js. */
function withoutSwitches(code) {
  return code
    .replace(/function stry(Cov|MutAct)_9fa48\(/g, 'function unused$1(')
    .replace(/stry(Cov|MutAct)_9fa48\("[\d", ]+\)/g, (call) => call.replaceAll('"', ''));
}

function load({ path }) {
  const code = readFileSync(path, 'utf8')
    .replace(/\b__dirname\b/g, () => JSON.stringify(dirname(path)))
    .replace(/\b__filename\b/g, () => JSON.stringify(path));
  return { contents: withoutSwitches(code), loader: 'ts' };
}

/** esbuild renames some classes, which shows in error messages. Its `keepNames` would slow down every closure. */
function withClassNames(code) {
  const naming = (head, name) =>
    `${head} static { Object.defineProperty(this, 'name', { value: '${name}' }); }`;
  return code.replace(/^var (\w+?)\d? = class\b.*\{$/gm, naming);
}

const { outputFiles } = await build({
  entryPoints: ['marbles/specs.test.ts', ...files].filter((file) => CHOSEN.test(file)),
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'es2022',
  // A survivor runs every test that reaches it, so the random cases are cut to a fifth.
  define: { 'process.env.PROPERTY_SCALE': '"0.2"' },
  plugins: [{ name: 'switches', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, load) }],
  outbase: '.',
  outdir: 'build/mutation/tests',
  write: false,
});
for (const { path, text } of outputFiles) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, withClassNames(text));
}
