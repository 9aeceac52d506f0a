/** The whole numbers from `from` up to, and not including, `to`. */
export interface Span {
  from: number;
  to: number;
}

function isPrime(number: number): boolean {
  for (let factor = 2; factor * factor <= number; factor++) if (number % factor === 0) return false;
  return number > 1;
}

/** The task that the threads run. It never yields, so only ending its thread can stop it. */
export default function countPrimes({ from, to }: Span): number {
  let count = 0;
  for (let number = from; number < to; number++) if (isPrime(number)) count++;
  return count;
}
