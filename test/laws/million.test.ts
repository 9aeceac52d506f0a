import { of, range, take } from 'rxjs';
import { CyclicBarrier, supersteps, WaitGroup } from '../../src/index.js';
import { subjects } from './subjects.js';

// The two that always wait cannot be closed by their subscriber while a synchronous source runs.
describe.each(subjects.filter(({ name }) => !/delayStage|expireAfter/.test(name)))('$name', ({ free }) => {
  it('passes a million synchronous values with no stack, and stops reading an endless source', () => {
    let count = 0;
    range(0, 1e9)
      .pipe(free(), take(1e6))
      .subscribe(() => count++);
    expect(count).toBe(1e6);
  });
});

it('supersteps runs a million synchronous generations', () => {
  let last = 0;
  supersteps(0, { parties: 1, step: (n) => of(n + 1), merge: ([n]) => n, until: (n) => n === 1e6 }).subscribe(
    (n) => (last = n),
  );
  expect(last).toBe(1e6);
});

it('a barrier runs a million generations from its own handlers', () => {
  const barrier = new CyclicBarrier(2, { action: () => {} });
  const go = () => void (barrier.generation < 1e6 && barrier.arrive().subscribe(go));
  go();
  go();
  expect([barrier.generation, barrier.waiting]).toEqual([1e6, 0]);
});

it('a group runs a million tasks that each start the next', () => {
  const group = new WaitGroup();
  let count = 0;
  const task = () => (++count < 1e6 && group.go(task), []);
  group.go(task);
  expect([count, group.pending]).toEqual([1e6, 0]);
});
