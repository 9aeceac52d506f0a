import { buildSync } from 'esbuild';
import * as library from '../src/index.js';
import { root, run } from './support/programs.js';

const operators = Object.keys(library).filter((name) => !name.endsWith('Error'));

it.each(operators)('importing %s pulls in no other operator or class', (name) => {
  const { metafile } = buildSync({
    stdin: { contents: `export { ${name} } from 'rxjs-barrier'`, resolveDir: root },
    bundle: true,
    format: 'esm',
    external: ['rxjs'],
    metafile: true,
    write: false,
  });
  const files = Object.keys(Object.values(metafile.outputs)[0].inputs);
  expect(operators.filter((other) => files.some((file) => file.endsWith(`/${other}.js`)))).toEqual([name]);
});

it('the objects of one build work with the operators of the other', async () => {
  const program = `
    import { createRequire } from 'node:module';
    import { of } from 'rxjs';
    import * as esm from 'rxjs-barrier';
    const cjs = createRequire(process.cwd() + '/')('rxjs-barrier');
    console.log(esm.Valve === cjs.Valve);
    for (const [objects, { pull, fanOut, awaitBarrier, trackIn }] of [[esm, cjs], [cjs, esm]]) {
      const valve = new objects.Valve();
      pull([1, 2], valve).pipe(
        fanOut((n) => of(n), { concurrency: 1, capacity: 1, overflow: valve }),
        awaitBarrier(new objects.CyclicBarrier(1)),
        awaitBarrier(new objects.Phaser().register()),
        trackIn(new objects.WaitGroup()),
      ).subscribe(console.log);
    }`;
  expect(await run(process.execPath, ['--input-type=module', '-e', program])).toBe('false\n1\n2\n1\n2\n');
});
