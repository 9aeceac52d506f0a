// Every marble spec again, on the package as Babel's loose mode compiles it.
import { join } from 'node:path';
import { transformSync } from '@babel/core';
import { buildSync } from 'esbuild';
import { NEVER, Subject } from 'rxjs';
import type * as Library from '../../src/index.js';
import { root } from '../support/programs.js';
import { dropLog, record } from '../support/record.js';

const [bundle] = buildSync({
  entryPoints: [join(root, 'dist/esm/index.js')],
  bundle: true,
  format: 'esm',
  external: ['rxjs'],
  write: false,
}).outputFiles;
const presets = [
  ['@babel/preset-env', { loose: true, modules: 'commonjs', exclude: ['transform-regenerator'] }],
];
const { code } = transformSync(bundle.text, { presets, cwd: root, compact: true })!;
const loose = {} as typeof Library;
new Function('exports', 'require', code!)(loose, jest.requireActual);

jest.doMock('../../src/index.js', () => loose);
jest.requireActual('../../marbles/specs.test.js');

it('a keyed pool drops what waits, and a probe sees it', () => {
  const { drops, onDrop } = dropLog();
  const source = new Subject<number>();
  const probe = new loose.Probe('pool');
  const { subscription } = record(
    source.pipe(loose.fanOut(() => NEVER, { concurrency: 1, key: (n) => n, onDrop, probe })),
  );
  [1, 2, 3].forEach((n) => source.next(n));
  expect(probe.read()).toMatchObject({ running: 1, waitsFor: 'its jobs' });
  subscription.unsubscribe();
  expect(drops.map(([n]) => n)).toEqual([1, 2, 3]);
});

it('WaitGroup.stop counts what it abandons', async () => {
  const group = new loose.WaitGroup();
  [1, 2].forEach(() => group.go(() => NEVER));
  await expect(group.stop({ grace: 0 })).rejects.toMatchObject({ abandoned: 2 });
});
