// npm run example:matrix: five parties each double one row of a matrix, three times, and meet after each time.
import { setTimeout as sleep } from 'node:timers/promises';
import { CyclicBarrier } from 'rxjs-barrier';

const GENERATIONS = 3;
const matrix = [1, 2, 3, 4, 5].map((n) => [n, n, n]);

// The action runs when every row is done and before any goes on, so it sees the matrix at rest.
const barrier = new CyclicBarrier(matrix.length, {
  action: (generation) =>
    console.log(`generation ${generation} sums to ${matrix.flat().reduce((a, b) => a + b)}`),
});

async function work(row: number): Promise<void> {
  for (let generation = 0; generation < GENERATIONS; generation++) {
    console.log(`row ${row} starts generation ${generation}`);
    await sleep(10 * ((row + generation * 2) % matrix.length));
    matrix[row] = matrix[row].map((cell) => cell * 2);
    await barrier.wait({ timeout: 5000 });
  }
}

await Promise.all(matrix.map((_, row) => work(row)));
