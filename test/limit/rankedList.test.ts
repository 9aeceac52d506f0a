// The list in which a limiter's work waits.
import { HeapNode } from '../../src/internal/collections/heap.js';
import { RankedList } from '../../src/internal/collections/rankedList.js';

class Entry extends HeapNode {
  previous: Entry | undefined;
  next: Entry | undefined;
}

function listOf(...ranks: number[]) {
  const list = new RankedList<Entry>();
  const entries = ranks.map(() => new Entry());
  entries.forEach((entry, index) => list.add(entry, ranks[index], 0));
  return { list, entries };
}

it('only what arrives out of order goes into the heap', () => {
  const { entries } = listOf(1, 2, 2, 0, 3);
  expect(entries.map(({ heapIndex }) => heapIndex >= 0)).toEqual([false, false, false, true, false]);
});

it('removing an entry twice removes one', () => {
  const { list, entries } = listOf(1, 2);
  list.remove(entries[0]);
  list.remove(entries[0]);
  expect([list.size, list.toArray()]).toEqual([1, [entries[1]]]);
});
