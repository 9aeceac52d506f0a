// A link leans on a field that RxJS calls internal. So each of its exports is tried, on the oldest and newest version.
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import type * as Rx from 'rxjs';
import type * as Library from '../../../src/index.js';
import { read } from '../../support/pages.js';
import { root } from '../../support/programs.js';
import { useFakeTimers } from '../../support/record.js';
import { formsOf, TAKE_NO_STREAM } from './forms.js';

useFakeTimers();

const [bundle] = buildSync({
  entryPoints: [join(root, 'src/index.ts')],
  bundle: true,
  format: 'cjs',
  external: ['rxjs'],
  write: false,
}).outputFiles;

const listInDocs = /^\| RxJS \|(.*)/m.exec(read('docs/flow.md'))![1];
const documented = Array.from(listInDocs.matchAll(/`(\w+)`/g), ([, name]) => name);

describe.each([
  ['7.4.0', 'rxjs-7.4'],
  ['7.8.2', 'rxjs'],
])('on rxjs %s', (version, name) => {
  const rx: typeof Rx = jest.requireActual(name);
  const operators: object = jest.requireActual(`${name}/operators`);
  const forms = formsOf(rx, operators);
  const loaded = { exports: {} as typeof Library };
  new Function('module', 'require', bundle.text)(loaded, () => rx);
  const { fanOut, pull } = loaded.exports;

  function fateOf(form: (typeof forms)[string]) {
    let fate = 'never subscribed to';
    const silent = {
      [Symbol.asyncIterator]: () => ({ next: () => ((fate = 'links'), new Promise<never>(() => {})) }),
    };
    const input = pull(silent).pipe(
      rx.catchError(({ message }) => ((fate = message.slice(0, 17)), rx.NEVER)),
    );
    const subscription = form(input)
      .pipe(fanOut(() => rx.NEVER, { concurrency: 1 }))
      .subscribe({ error() {} });
    jest.advanceTimersByTime(2);
    subscription.unsubscribe();
    return fate;
  }

  it('has a form for every operator and creation function', () => {
    expect(jest.requireActual(join(root, 'node_modules', name, 'package.json')).version).toBe(version);
    const exported = Object.entries({ ...rx, ...operators }).filter(
      ([key, value]) => /^[a-z]/.test(key) && typeof value === 'function',
    );
    expect(
      exported
        .map(([key]) => key)
        .filter((key) => !(key in forms))
        .sort(),
    ).toEqual(TAKE_NO_STREAM.split(' '));
  });

  it('each links, or is named in the docs as ending the way', () => {
    const ending = Object.entries(forms)
      .map(([key, form]) => [key, fateOf(form)])
      .filter(([, fate]) => fate !== 'links');
    expect(Object.fromEntries(ending)).toEqual(
      Object.fromEntries(documented.map((key) => [key, 'pull: no operator'])),
    );
  });

  it('the way does not enter a group or a window', () => {
    const pool = fanOut(() => rx.NEVER, { concurrency: 1 });
    for (const split of [rx.groupBy(() => 0), rx.windowCount(2)]) {
      const error = jest.fn();
      pull([1])
        .pipe(
          split,
          rx.mergeMap((part) => part.pipe(pool)),
        )
        .subscribe({ error });
      expect(error.mock.calls).toEqual([[expect.objectContaining({ name: 'TypeError' })]]);
    }
  });
});
