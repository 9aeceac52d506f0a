// These run the compiled example, as `npm run example:blur` does.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { blur, type Image } from '../../examples/blur/filter.js';
import { testCard } from '../../examples/blur/testCard.js';
import { root, temporaryFolders } from '../support/programs.js';

const newFolder = temporaryFolders();
let folder: string;

jest.setTimeout(120_000);
beforeEach(() => void (folder = newFolder()));

function run(input: Buffer | undefined, ...args: string[]) {
  if (input) writeFileSync(join(folder, 'in.png'), input);
  const program = [join(root, 'build/examples/blur.js'), ...args];
  const env = { ...process.env, INIT_CWD: folder };
  const { status, stdout, stderr } = spawnSync(process.execPath, program, {
    env,
    encoding: 'utf8',
    timeout: 100_000,
  });
  return { status, stdout, stderr };
}

function expectWritten(name: string, expected: Image): void {
  const { width, height, data } = PNG.sync.read(readFileSync(join(folder, name)));
  expect([width, height, data.equals(expected.data)]).toEqual([expected.width, expected.height, true]);
}

function noise(width: number, height: number): Image {
  const data = Uint8Array.from(
    { length: width * height * 4 },
    (_, at) => Math.imul(at * at + 1, 2654435761) >>> 24,
  );
  return { width, height, data };
}

function chunk(name: string, content: Iterable<number>): Buffer {
  const body = Buffer.from([...Buffer.from(name), ...content]);
  const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  framed.writeUInt32BE(body.length - 4);
  framed.writeUInt32BE(crc32(body), body.length + 4);
  return framed;
}

/** pngjs cannot write palettes or small depths. Width and height are under 256. */
function png(
  width: number,
  depth: number,
  colourType: number,
  rows: number[][],
  ...extras: Buffer[]
): Buffer {
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', [0, 0, 0, width, 0, 0, 0, rows.length, depth, colourType, 0, 0, 0]),
    ...extras,
    chunk('IDAT', deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])))),
    chunk('IEND', []),
  ]);
}

function rgbaPng({ width, height, data }: Image): Buffer {
  const rows = Array.from({ length: height }, (_, y) => [
    ...data.subarray(y * width * 4, (y + 1) * width * 4),
  ]);
  return png(width, 8, 6, rows);
}

describe('the filter', () => {
  it.each([
    [1, 1],
    [1, 5],
    [5, 1],
    [9, 7],
  ])('is the alpha-weighted 3 × 3 Gaussian, on %d × %d pixels', (width, height) => {
    const image = noise(width, height);
    const clamp = (value: number, size: number) => Math.min(Math.max(value, 0), size - 1);
    blur(image, 1).data.forEach((actual, at) => {
      const [channel, x, y] = [at % 4, (at >> 2) % width, Math.floor(at / 4 / width)];
      let [colour, alpha] = [0, 0];
      for (const dy of [-1, 0, 0, 1]) {
        for (const dx of [-1, 0, 0, 1]) {
          const pixel = 4 * (clamp(y + dy, height) * width + clamp(x + dx, width));
          alpha += image.data[pixel + 3];
          colour += image.data[pixel + 3] * image.data[pixel + channel];
        }
      }
      expect(Math.abs(actual - (channel === 3 ? alpha / 16 : colour / alpha))).toBeLessThanOrEqual(0.5);
    });
  });
});

describe('the blur example', () => {
  it.each([
    [1, 200],
    [2, 200],
    [5, 200],
    [7, 3],
  ])('gives the bytes of a plain loop with %d threads on %d rows', (threads, rows) => {
    const image = noise(250, rows);
    const { status, stderr } = run(
      rgbaPng(image),
      'in.png',
      'out.png',
      '--passes',
      '41',
      '--threads',
      `${threads}`,
    );
    expect([status, stderr]).toEqual([0, '']);
    expectWritten('out.png', blur(image, 41));
  });

  it('blurs a test card when given no file, and shows its progress', () => {
    const { stdout } = run(undefined, '--passes', '2', '--threads', '1');
    const summary = `wrote ${join(folder, 'blurred.png')}: 1024 × 768, passes: 2, threads: 1`;
    expect(stdout).toBe(`pass 1 of 2\npass 2 of 2\n${summary}\n`);
    expectWritten('blurred.png', blur(testCard(1024, 768), 2));
  });

  const palette = chunk('PLTE', [9, 8, 7, 200, 100, 50]);
  const rgb = png(2, 8, 2, [[1, 2, 3, 40, 50, 60]]);

  it.each([
    ['grey', png(2, 8, 0, [[10, 250]]), [10, 10, 10, 255, 250, 250, 250, 255]],
    ['1-bit grey', png(2, 1, 0, [[0b0100_0000]]), [0, 0, 0, 255, 255, 255, 255, 255]],
    ['16-bit grey', png(2, 16, 0, [[10, 10, 250, 250]]), [10, 10, 10, 255, 250, 250, 250, 255]],
    ['grey with alpha', png(2, 8, 4, [[10, 0, 250, 128]]), [10, 10, 10, 0, 250, 250, 250, 128]],
    ['RGB', rgb, [1, 2, 3, 255, 40, 50, 60, 255]],
    ['bytes after the end', Buffer.concat([rgb, Buffer.from('\r\n')]), [1, 2, 3, 255, 40, 50, 60, 255]],
    ['palette', png(2, 8, 3, [[1, 0]], palette), [200, 100, 50, 255, 9, 8, 7, 255]],
    [
      'palette with alpha',
      png(2, 4, 3, [[0x10]], palette, chunk('tRNS', [64])),
      [200, 100, 50, 255, 9, 8, 7, 64],
    ],
  ])('reads %s', (_, file, pixels) => {
    expect(run(file, 'in.png', 'out.png', '--passes', '1', '--threads', '2').stderr).toBe('');
    expectWritten('out.png', blur({ width: 2, height: 1, data: Uint8Array.from(pixels) }, 1));
  });

  const notPng = /in\.png is not a PNG file, or is damaged/;

  it.each([
    ['text', Buffer.from('hello'), [], notPng],
    ['an empty file', Buffer.alloc(0), [], notPng],
    ['half a PNG', rgb.subarray(0, 45), [], notPng],
    ['a PNG of no pixels', png(0, 8, 0, []), [], notPng],
    ['a missing file', undefined, [], /cannot read .*in\.png \(ENOENT/],
    ['no threads', rgb, ['--threads', '0'], /--threads must be a whole number from 1 to 256; got "0"/],
    ['half a pass', rgb, ['--passes', '1.5'], /--passes must be a whole number/],
    ['an unknown option', rgb, ['--fast'], /Unknown option '--fast'/],
    ['a call for help', rgb, ['--help'], /usage/],
    ['a third file', rgb, ['more.png'], /usage/],
  ])('answers %s with one line', (_, file, more, message) => {
    const { status, stderr } = run(file, 'in.png', 'out.png', ...more);
    expect(stderr).toMatch(/^blur: .*\n$/);
    expect(stderr).toMatch(message);
    expect([status, existsSync(join(folder, 'out.png'))]).toEqual([1, false]);
  });

  it('says when it cannot write', () => {
    const { status, stderr } = run(rgb, 'in.png', 'absent/out.png');
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^blur: cannot write .*out\.png \(ENOENT.*\n$/),
    ]);
  });
});
