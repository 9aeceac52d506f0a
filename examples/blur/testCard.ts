import type { Image } from './filter.js';

/** Colour bars over a chequerboard: sharp edges, so that a blur shows. */
export function testCard(width: number, height: number): Image {
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const bar = 7 - Math.floor((x * 8) / width);
      const square = ((x ^ y) & 32) === 0 ? 0 : 7;
      const colour = y < height / 2 ? bar : square;
      for (let channel = 0; channel < 3; channel++) data[at + channel] = ((colour >> channel) & 1) * 255;
    }
  }
  return { width, height, data };
}
