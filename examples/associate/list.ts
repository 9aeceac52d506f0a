import { reportLine } from '../support/faults.js';
import type { Line } from '../support/textFile.js';
import { compareTimes, isTime, toNanoseconds, unitOf, type Unit } from './time.js';

export interface Frame {
  /** As it was written. */
  time: string;
  nanoseconds: bigint;
  name: string;
  file: string;
  line: number;
}

type Written = Omit<Frame, 'nanoseconds'>;

/** A first line of words is a header. One that ends like a file's name is a frame with a bad time. */
function isHeader(text: string): boolean {
  return !/^[^\s,;]*\d/.test(text) && !/\.\w+$/.test(text);
}

// A decimal comma is safe only before another kind of separator, or inside quotes. "1,5 a.png" could mean either.
const TIME_FIRST =
  /^(?:"([^"]*)"\s*[,;\s]|([\d,]+(?:e[+-]?\d+)?) *[;\t]|([^\s,;]+)\s*(?:,(?!\d+[\s,])|;|\s(?!\s*[,;])))\s*(.*)$/i;

/** In a table the name is the next cell. After a space it is the rest of the line, and may have spaces of its own. */
function nameIn(rest: string, separator: string): string {
  const quoted = /^"((?:[^"]|"")*)"/.exec(rest)?.[1].replaceAll('""', '"');
  const [cell] = rest.replace(/(^|\s)#.*/, '').split(/[,;]/.test(separator) ? separator : '\n');
  return (quoted ?? cell).trim().replace(/\s+/g, ' ');
}

/** The frame on a line, or what is wrong with it. Spaces, a tab, a comma or a semicolon may follow the time. */
function parseFrame(file: string, line: number, text: string): Written | string {
  const [, quoted, withComma, plain, rest = ''] = TIME_FIRST.exec(text) ?? [];
  const time = (quoted ?? withComma ?? plain ?? '').replace(',', '.');
  const name = nameIn(
    rest,
    text
      .slice(0, text.length - rest.length)
      .trimEnd()
      .slice(-1),
  );
  // "1 305 031,5;a.png" is not the time 1.
  const hasGroups = /^\d{1,3}(\s\d{3})+[.,;\t]/.test(text) && !/^\S+\s+\d+\.[a-z]/i.test(text);
  if (isTime(time) && !hasGroups && name !== '' && !/\p{Cc}/u.test(name)) return { time, name, file, line };
  return `expected seconds and a file name, such as "1.25 a.png"; got ${JSON.stringify(text.slice(0, 80))}`;
}

/** The frames of a list of `timestamp filename` lines, in order of time. Reports the lines that it cannot read. */
export async function readList(
  file: string,
  lines: AsyncIterable<Line> | Iterable<Line>,
  unit?: Unit,
): Promise<Frame[]> {
  const written: Written[] = [];
  let isFirst = true;
  for await (const { number, text, fault } of lines) {
    // A spreadsheet saves an empty row as its separators, and may put quotes round a comment.
    if (!fault && /^("?#|[\s,;"]*$)/.test(text)) continue;
    const frame = fault ?? parseFrame(file, number, text);
    if (typeof frame !== 'string') written.push(frame);
    else if (fault || !isFirst || !isHeader(text)) {
      reportLine(file, number, frame);
      process.exitCode = 1;
    }
    isFirst = false;
  }

  const known = unit ?? unitOf(written.map(({ time }) => time));
  if (!known) {
    const sample = written.slice(0, 2).map(({ time }) => time);
    throw new Error(
      `Cannot tell the unit of the times in ${JSON.stringify(file)}, such as ${sample.join(' and ')}; give --unit s, ms, us or ns`,
    );
  }
  const frames = written.map((frame) => ({ ...frame, nanoseconds: toNanoseconds(frame.time, known) }));

  // `barrierJoin` would drop a frame that is out of order as 'late'.
  const early = frames.find((frame, index) => index > 0 && frame.nanoseconds < frames[index - 1].nanoseconds);
  if (early) reportLine(file, early.line, `the time ${early.time} is out of order, so the list was sorted`);
  return frames.sort((a, b) => compareTimes(a.nanoseconds, b.nanoseconds));
}
