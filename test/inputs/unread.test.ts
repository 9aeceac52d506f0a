// Streams that Node would let flow before we first read them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { lastValueFrom, map, reduce, type Observable } from 'rxjs';
import { barrierZip, pull, Valve } from '../../src/index.js';
import { start } from '../support/programs.js';
import { pause } from './feed.js';

const textOf = (chunks: Observable<unknown>) =>
  lastValueFrom(chunks.pipe(reduce((text, chunk) => `${text}${chunk}`, '')));

it.each<[string, (input: AsyncIterable<unknown>) => Observable<unknown>]>([
  ['pull', (input) => pull(input, new Valve())],
  ['a party', (input) => barrierZip([input]).pipe(map(([chunk]) => chunk))],
])('%s keeps the output of a child that exits before the subscription', async (_name, read) => {
  const child = spawn(process.execPath, ['-p', '"one"']);
  const chunks = read(child.stdout);
  await once(child, 'exit');
  await pause(20);
  expect(await textOf(chunks)).toBe('one\n');
});

it("a file with a 'data' listener waits behind a shut valve, and the listener still gets every byte", async () => {
  const file = createReadStream(__filename, { highWaterMark: 64 });
  let heard = '';
  file.on('data', (chunk) => (heard += chunk));
  const valve = new Valve();
  const release = valve.hold();
  const text = textOf(pull(file, valve));
  await pause(50);
  release();
  expect([await text, heard]).toEqual([readFileSync(__filename, 'utf8'), readFileSync(__filename, 'utf8')]);
});

it('stdin waits behind a shut valve, although it was resumed', async () => {
  const program = `
    import { pull, Valve } from 'rxjs-barrier';
    const valve = new Valve();
    setTimeout(valve.hold(), 100);
    pull(process.stdin.resume(), valve).subscribe((chunk) => process.stdout.write(chunk));`;
  const { child, ended } = start(process.execPath, ['--input-type=module', '-e', program]);
  child.stdin.end('typed');
  expect(await ended).toMatchObject({ status: 0, stdout: 'typed' });
});
