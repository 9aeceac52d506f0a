import { CELL, cellsIn, text } from './svg.js';
import { FONT } from './theme.js';
import { wordsOf, wrap } from './wrap.js';

const TEXT_PITCH = 19;
// SVG collapses ordinary spaces.
const INDENT = '\u00A0\u00A0';

export interface Heading {
  call: string;
  caption: string;
}

export function drawHeading(
  { call, caption }: Heading,
  left: number,
  width: number,
): { markup: string[]; height: number } {
  const code = wrapCode(wordsOf(call).join(' '), width / (FONT.call * CELL) - INDENT.length);
  const lines = [
    ...code.map((line, index) => ['call', index === 0 ? line : INDENT + line]),
    ...wrap(wordsOf(caption), width / (FONT.caption / 2), halfEmsIn).map((line) => ['caption', line]),
  ];
  return {
    markup: lines.map(([style, line], index) => text(style, left, 28 + index * TEXT_PITCH, line)),
    height: lines.length > 0 ? 26 + lines.length * TEXT_PITCH : 8,
  };
}

/** Breaks before the options if that is enough, else after commas too, and elsewhere only if it must. */
function wrapCode(code: string, columns: number): string[] {
  const split = (parts: string[], at: RegExp): string[] =>
    parts.flatMap((part) => (cellsIn(part) > columns ? part.split(at) : part));
  return wrap([/ (?=\{)/, /(?<=,) /, / /].reduce(split, [code]), columns, cellsIn);
}

/** Prose in the caption's font averages under half an em a character, but capitals and other scripts take more. */
function halfEmsIn(line: string): number {
  return Math.max(line.length, 2 * Array.from(line).reduce((sum, character) => sum + emsOf(character), 0));
}

function emsOf(character: string): number {
  if (/[ fijlrt.,:;']/.test(character)) return 0.3;
  if (/[mwMW@%]|[^ -~]/.test(character)) return cellsIn(character) > 1 ? 2 * CELL : 1;
  return /[A-Z&]/.test(character) ? 0.78 : 0.57;
}
