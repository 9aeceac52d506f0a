// Tells a `.json` document from JSON Lines, so that no fragment of one is stored as a record.
import { reportLine } from '../support/faults.js';
import { readLines, type Line } from '../support/textFile.js';

function isJson({ text }: Line): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The first line, if the file is a JSON document: one that spans several lines, or a lone array. */
async function openingOf(file: string): Promise<Line | undefined> {
  let first: Line | undefined;
  let last: Line | undefined;
  for await (const line of readLines(file)) {
    last = line;
    if (first && isJson(first)) return undefined;
    first ??= line;
    if (/^[[{][[{\s]*$/.test(first.text)) return first;
    if (!/^[[{]/.test(first.text)) return undefined;
  }
  if (!first || !last) return undefined;
  // A file whose name says JSON Lines may well have one record, and that may be an array.
  if (first === last) return first.text[0] === '[' && !/\.(jsonl|ndjson)$/i.test(file) ? first : undefined;
  // JSON Lines with a broken first line still ends with a whole record, or with a torn one that closes nothing.
  return /[\]}]$/.test(last.text) && !isJson(last) ? first : undefined;
}

/** Throws, with the way to convert it, if the file is a JSON document. */
export async function refuseJsonDocument(file: string): Promise<void> {
  const opening = await openingOf(file);
  if (!opening) return;
  const [kind, filter] = opening.text[0] === '[' ? ['array', "'.[]'"] : ['object', '.'];
  reportLine(
    file,
    opening.number,
    `the line opens a JSON ${kind}; for one record a line, convert it with jq -c ${filter}`,
  );
  throw new Error('Nothing was stored, because the file is not JSON Lines.');
}
