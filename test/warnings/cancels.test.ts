import { NEVER, range, Subject } from 'rxjs';
import { record, settle, upTo } from '../support/record.js';
import { collectWarnings, fanOut, warnedElsewhere } from './warnings.js';

const warnings = collectWarnings();

/** A pool of 100 jobs that never end, each with a notifier of its own. */
function poolOf(concurrency: number) {
  const cancels = upTo(100).map(() => new Subject<void>());
  record(range(100).pipe(fanOut(() => NEVER, { concurrency, cancelOn: (n) => cancels[n] })));
  return (jobs: number[]) => jobs.forEach((n) => cancels[n].next());
}

it('warns if one event starts the waiting jobs only to cancel them', () => {
  const cancel = new Subject<void>();
  record(range(100).pipe(fanOut(() => NEVER, { concurrency: 6, cancelOn: () => cancel.asObservable() })));
  cancel.next();
  expect(warnings).toEqual([
    expect.stringMatching(/^fanOut: cancelOn is cancelling jobs one by one.*same Observable.*takeUntil/),
  ]);
});

it('allows twenty such starts, beside the jobs that were running', () => {
  const cancel = poolOf(30);
  cancel(upTo(50));
  expect(warnings).toEqual([]);
  cancel([50]);
  expect(warnings).toHaveLength(1);
});

it('does not count jobs that never started', () => {
  poolOf(2)(upTo(100).reverse());
  expect(warnings).toEqual([]);
});

it('does not add up what separate events cancel', async () => {
  const cancel = poolOf(1);
  for (const n of upTo(100)) {
    cancel([n]);
    await settle();
  }
  expect(warnings).toEqual([]);
});

it('gives each event the whole allowance, also after an event that cancelled one job', async () => {
  const cancel = poolOf(1);
  cancel([0]);
  await settle();
  cancel(upTo(22).slice(1));
  expect(warnings).toEqual([]);
});

it('makes one promise for an event, however many jobs that cancels', () => {
  const cancel = poolOf(10);
  const resolve = jest.spyOn(Promise, 'resolve');
  cancel(upTo(10));
  const promises = resolve.mock.calls.length;
  resolve.mockRestore();
  expect(promises).toBe(1);
});

it('is silent if another copy of the library has warned', () => {
  warnedElsewhere('fanOut wasted starts');
  poolOf(1)(upTo(100));
  expect(warnings).toEqual([]);
});
