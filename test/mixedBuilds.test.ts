import { run } from './support/programs.js';

const program = `
  import { createRequire } from 'node:module';
  import * as esm from 'rxjs-barrier';

  const cjs = createRequire(import.meta.url)('rxjs-barrier');
  console.log(esm.Valve === cjs.Valve);
  for (const [objects, operators] of [[esm, cjs], [cjs, esm]]) {
    const valve = new objects.Valve();
    operators
      .pull([1, 2], valve)
      .pipe(
        operators.awaitBarrier(new objects.CyclicBarrier(1), { capacity: 1, overflow: valve }),
        operators.awaitBarrier(new objects.Phaser().register()),
        operators.valveStage(new objects.Valve()),
        operators.trackIn(new objects.WaitGroup()),
      )
      .subscribe(console.log);
  }`;

it('takes the objects of one build in the operators of the other', async () => {
  expect(await run(process.execPath, ['--input-type=module', '-e', program])).toBe('false\n1\n2\n1\n2\n');
});
