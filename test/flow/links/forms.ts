// Every way of putting a stream through something that RxJS exports.
import type * as Rx from 'rxjs';

type Stream = Rx.Observable<unknown>;
type Form = (input: Stream) => Stream;
type Exports = Record<string, (...args: unknown[]) => never>;

/** These take no stream, so no pull can come before them. */
export const TAKE_NO_STREAM =
  'animationFrames bindCallback bindNodeCallback empty fromEvent fromEventPattern generate identity interval isObservable never noop of pairs pipe range throwError timer';

/** By the name of the export. A form that only one input of it can show is marked, as `mergeMap: inner`. */
export function formsOf(root: typeof Rx, operators: object): Record<string, Form> {
  const rx = root as unknown as Exports;
  const op = { ...root, ...operators } as unknown as Exports;
  const { NEVER, EMPTY, of, Subject, asyncScheduler, throwError, Observable } = root;
  const [never, yes] = [() => NEVER, () => true];
  const forms: Record<string, Form> = {};
  const add = (names: string, form: (name: string, input: Stream) => Stream, mark = '') => {
    for (const name of names.split(' ')) forms[name + mark] = (input) => form(name, input);
  };
  const after = (names: string, ...args: unknown[]) =>
    add(names, (name, input) => input.pipe(op[name](...args)));

  after(
    'combineAll combineLatestAll concatAll count dematerialize distinct distinctUntilChanged exhaust exhaustAll first ignoreElements isEmpty last materialize max mergeAll min pairwise repeat retry single switchAll timeInterval timestamp toArray zipAll tap throwIfEmpty',
  );
  after(
    'auditTime bufferCount bufferTime debounceTime defaultIfEmpty delay elementAt endWith mapTo sampleTime skip skipLast startWith take takeLast throttleTime timeout windowCount windowTime pluck distinctUntilKeyChanged',
    1000,
  );
  after('every filter find findIndex groupBy map reduce scan skipWhile takeWhile finalize', yes);
  after(
    'audit bufferWhen catchError concatMap debounce delayWhen exhaustMap expand flatMap mergeMap mergeScan repeatWhen retryWhen switchMap switchScan throttle windowWhen',
    never,
  );
  after(
    'buffer combineLatestWith concatMapTo concatWith mergeMapTo mergeWith raceWith sample sequenceEqual skipUntil switchMapTo takeUntil window withLatestFrom zipWith',
    NEVER,
  );
  after('bufferToggle windowToggle', NEVER, never);
  after('observeOn subscribeOn', asyncScheduler);
  after('timeoutWith', 1000, NEVER);
  after('share shareReplay');
  after('connect', (shared: Stream) => shared);
  if (op.onErrorResumeNextWith) after('onErrorResumeNextWith', NEVER);
  add(
    'combineLatest concat merge onErrorResumeNext race zip',
    (name, input) => input.pipe(op[name](NEVER)),
    ': in a pipe',
  );
  add('publish publishBehavior publishLast publishReplay', (name, input) =>
    input.pipe(op[name](), op.refCount()),
  );
  add('multicast refCount', (_, input) => input.pipe(op.multicast(new Subject()), op.refCount()));
  add('connectable', (_, input) => new Observable(() => root.connectable(input).connect()));
  add('firstValueFrom lastValueFrom', (name, input) => root.defer(() => rx[name](input)));

  add('combineLatest forkJoin', (name, input) => rx[name]([input, NEVER]));
  add('concat merge onErrorResumeNext race zip', (name, input) => rx[name](input, NEVER));
  add('from', (_, input) => root.from(input));
  add('scheduled', (_, input) => root.scheduled(input, asyncScheduler));
  add('defer', (_, input) => root.defer(() => input));
  add('iif', (_, input) => root.iif(yes, input, NEVER));
  add('using', (_, input) =>
    root.using(
      () => undefined,
      () => input,
    ),
  );
  add('partition', (_, input) => root.partition(input, yes)[0]);

  const inner = (names: string, source: Stream, args: (input: Stream) => unknown[]) =>
    add(names, (name, input) => source.pipe(op[name](...args(input))), ': inner');
  // A value that comes later, since a link must also be found for a subscription that is made late.
  const late = root.concat(root.timer(1), NEVER);
  inner('concatMap exhaustMap expand flatMap mergeMap mergeScan switchMap switchScan', late, (input) => [
    () => input,
  ]);
  inner('audit debounce delayWhen throttle bufferWhen windowWhen', late, (input) => [() => input]);
  inner(
    'concatMapTo mergeMapTo switchMapTo combineLatestWith mergeWith raceWith zipWith withLatestFrom',
    late,
    (input) => [input],
  );
  inner('buffer sample sequenceEqual skipUntil takeUntil window', NEVER, (input) => [input]);
  inner('bufferToggle windowToggle', NEVER, (input) => [input, never]);
  inner('concatWith', EMPTY, (input) => [input]);
  inner('repeatWhen', EMPTY, (input) => [() => input]);
  inner('catchError retryWhen', throwError(yes), (input) => [() => input]);
  inner('timeoutWith', NEVER, (input) => [1, input]);
  add(
    'combineAll combineLatestAll concatAll exhaust exhaustAll mergeAll switchAll zipAll',
    (name, input) => of(input).pipe(op[name]()),
    ': inner',
  );
  return forms;
}
