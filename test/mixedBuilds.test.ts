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

const limited = `
  import { createRequire } from 'node:module';
  import { of } from 'rxjs';
  import * as esm from 'rxjs-barrier';

  const cjs = createRequire(import.meta.url)('rxjs-barrier');
  for (const [objects, operators] of [[esm, cjs], [cjs, esm]]) {
    const limiter = new objects.Limiter({ concurrency: 1 });
    const probe = new objects.Probe('pool');
    const resume = limiter.pause();
    of('pool').pipe(operators.fanOut((name) => of(name), { concurrency: 1, limiter, probe })).subscribe(console.log);
    of('urgent').pipe(operators.limitBy(limiter, { priority: 1 })).subscribe(console.log);
    console.log(limiter.waiting, probe.read().held, /limiter/.test(probe.read().waitsFor));
    resume();
    console.log(limiter.waiting, probe.read().delivered);
  }`;

it('shares a Limiter and a Probe of one build with the operators of the other', async () => {
  expect(await run(process.execPath, ['--input-type=module', '-e', limited])).toBe(
    '2 1 true\nurgent\npool\n0 1\n'.repeat(2),
  );
});

const linked = `
  import { createRequire } from 'node:module';
  import { lastValueFrom, merge, take, toArray } from 'rxjs';
  import * as esm from 'rxjs-barrier';

  const cjs = createRequire(import.meta.url)('rxjs-barrier');
  function* endless(name) { for (;;) yield name; }
  for (const { fanOut } of [esm, cjs]) {
    const pool = fanOut(async (name) => name, { concurrency: 1, capacity: 1 });
    const names = merge(esm.pull(endless('e')), cjs.pull(endless('c'))).pipe(pool, take(8), toArray());
    console.log((await lastValueFrom(names)).join(''));
  }`;

it('links the pulls of both builds to an operator of either, where they take turns', async () => {
  expect(await run(process.execPath, ['--input-type=module', '-e', linked])).toBe('eeececec\n'.repeat(2));
});
