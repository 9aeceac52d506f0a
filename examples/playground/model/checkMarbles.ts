import { TestScheduler } from 'rxjs/testing';
import { LIMITS } from './limits.js';
import { Refusal } from './Refusal.js';

const TIME_STEP = /(?<=^| )\d+(?:\.\d+)?(?:ms|s|m) /g;

/** The only symbols that a stream may hold, beside time, brackets and `|`. */
export interface Alphabet {
  symbol: RegExp;
  meaning: string;
}

/** RxJS reads almost any text as marbles, so this refuses what it would silently misread. */
export function checkMarbles(marbles: string, alphabet?: Alphabet): void {
  // Blanked, not removed, so that messages can give positions.
  const symbols = marbles.replace(TIME_STEP, (step) => ' '.repeat(step.length));
  const unspaced = /\d+ms/.exec(symbols);
  if (unspaced) throw new Refusal(`Put a space on each side of "${unspaced[0]}", as in "a 10ms b".`);
  checkSymbols([...symbols], alphabet);
  checkSize(marbles);
}

function checkSymbols(symbols: string[], alphabet: Alphabet | undefined): void {
  let openedAt = 0;
  let ended = false;
  symbols.forEach((symbol, index) => {
    const refuse = (why: string): never => {
      throw new Refusal(`"${symbol}" at position ${index + 1} ${why}.`);
    };
    if (symbol === ' ' || symbol === '-') return;
    if (symbol === '(') {
      if (openedAt) refuse('is inside another group; groups do not nest');
      openedAt = index + 1;
    } else if (symbol === ')') {
      if (!openedAt) refuse('closes no group');
      openedAt = 0;
    } else {
      if ('^!'.includes(symbol)) refuse('marks a subscription, which the playground makes itself');
      if (/[\p{C}\p{M}\p{Z}]/u.test(symbol)) refuse('is not a visible character of its own');
      if (ended) refuse('comes after the stream has ended');
      if (symbol !== '|' && alphabet?.symbol.test(symbol) === false) refuse(`must be ${alphabet.meaning}`);
      ended = '|#'.includes(symbol);
    }
  });
  if (openedAt) throw new Refusal(`"(" at position ${openedAt} is never closed.`);
}

function checkSize(marbles: string): void {
  const messages = new TestScheduler(() => {}).run(({ cold }) => cold(marbles).messages);
  const values = messages.filter(({ notification }) => notification.kind === 'N').length;
  if (values > LIMITS.values) {
    throw new Refusal(`Too large to draw: ${values} values, and the most is ${LIMITS.values}.`);
  }
  for (const { frame } of messages) {
    if (frame > LIMITS.ms) throw new Refusal(`Too large to draw: it runs past ${LIMITS.ms} ms.`);
    if (!Number.isInteger(frame)) throw new Refusal(`Times must be whole ms; one comes to ${frame} ms.`);
  }
}
