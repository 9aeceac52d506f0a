import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import type { Image } from './filter.js';

const LAST_CHUNK = Buffer.from('0000000049454e44ae426082', 'hex');

/** pngjs turns grey, palette and 16-bit files into 8-bit RGBA. */
export function readPng(path: string): Image {
  const file = explain(`cannot read ${path}`, () => readFileSync(path));
  try {
    const { width, height, data } = PNG.sync.read(withoutTrailer(file));
    if (data.length === 0) throw new Error('no pixels');
    return { width, height, data };
  } catch (cause) {
    throw new Error(`${path} is not a PNG file, or is damaged`, { cause });
  }
}

// Viewers ignore what follows the last chunk, and some editors leave bytes there, but pngjs refuses them.
function withoutTrailer(file: Buffer): Buffer {
  const at = file.indexOf(LAST_CHUNK);
  return at < 0 ? file : file.subarray(0, at + LAST_CHUNK.length);
}

export function writePng(path: string, { width, height, data }: Image): void {
  const png = Object.assign(new PNG(), { width, height, data: Buffer.from(data) });
  explain(`cannot write ${path}`, () => writeFileSync(path, PNG.sync.write(png)));
}

function explain<T>(failure: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`${failure} (${(cause as Error).message.split(',')[0]})`, { cause });
  }
}
