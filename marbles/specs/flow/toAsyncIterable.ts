import { mergeMap, of, map, noop, Observable, skip, Subject, tap } from 'rxjs';
import { Probe, pull, toAsyncIterable, Valve, type ToAsyncIterableOptions } from '../../../src/index.js';
import type { Scenario } from '../../scenario.js';

/**
 * Calls `next()` at each value of `calls`, and `return()` at an `r`; emits what the calls are answered with.
 * Promises settle outside virtual time, so a probe says when each value is handed over.
 */
function answers(
  calls: Observable<string>,
  source: Observable<string>,
  valve: Valve | undefined,
  options: ToAsyncIterableOptions<string>,
): Observable<string> {
  return new Observable((subscriber) => {
    const probe = new Probe('reader');
    const sent: string[] = [];
    let shown = 0;
    const show = (): void => {
      while (shown < probe.read().delivered) subscriber.next(sent[shown++]);
    };
    const watched = source.pipe(
      mergeMap((value) => (sent.push(value), of(value).pipe(tap({ complete: show })))),
    );
    const all = { ...options, probe };
    const iterator = (valve ? toAsyncIterable(watched, valve, all) : toAsyncIterable(watched, all))[
      Symbol.asyncIterator
    ]();
    return calls.subscribe((call) => {
      (String(call) === 'r' ? iterator.return!() : iterator.next()).catch(noop);
      show();
    });
  });
}

const changesOf = (valve: Valve) =>
  valve.open$.pipe(
    skip(1),
    map((open) => (open ? 'o' : 's')),
  );

export const scenarios: Scenario[] = [
  {
    name: 'Each next() (n) takes a letter, and the letters are read only two ahead of it.',
    diagram: 'toAsyncIterable',
    call: "toAsyncIterable(pull('abcdef'), { capacity: 2 })",
    answeredBy: { 'result:read': 'result:taken' },
    picture: `
      next()        -n------n---n-----n
      ^             ^
      result:read   -(abc)--d---e-----f
      result:taken  -a------b---c-----d
    `,
    run: ({ input }) => {
      const read = new Subject<string>();
      const taken = answers(input('next()'), pull('abcdef').pipe(tap(read)), undefined, { capacity: 2 });
      return { read, taken };
    },
  },
  {
    name: 'It subscribes at the first next(), shuts the valve (s) while full, and keeps what still arrives.',
    picture: `
      source        -z--abcd------
      ^             --^
      next()        --n------n-n-n
      ^             ^
      result:valve  ------s----o
      result:taken  ----a----b-c-d
    `,
    run: ({ input }) => {
      const valve = new Valve();
      return {
        valve: changesOf(valve),
        taken: answers(input('next()'), input('source'), valve, { capacity: 2 }),
      };
    },
  },
  {
    name: 'Unread values outlast the error of the source.',
    picture: `
      source  -abc#
      ^       ^---!
      next()  n-----n-n
      ^       ^
      result  -a----b-c
    `,
    run: ({ input, onDrop }) => answers(input('next()'), input('source'), new Valve(), { onDrop }),
  },
  {
    name: 'return() (r) unsubscribes, drops what is unread, and opens the valve (o).',
    picture: `
      source             -abc---d
      ^                  ^----!
      next()             n----r
      ^                  ^
      result:valve       ---s-o
      result:taken       -a
      drop:unsubscribed  -----(bc)
    `,
    run: ({ input, onDrop }) => {
      const valve = new Valve();
      const taken = answers(input('next()'), input('source'), valve, { capacity: 2, onDrop });
      return { valve: changesOf(valve), taken };
    },
  },
];
