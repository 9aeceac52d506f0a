import { timeLabel } from './label.js';
import { releases, type Lane } from './recording.js';
import { element, note, path, text, textWidth } from './svg.js';
import { FONT, hueClass } from './theme.js';
import type { TimeScale } from './timeScale.js';
import { Tracks } from './tracks.js';

const TITLE_PITCH = 14;

/** The time axis, with its first frame at (0, 0). */
export function drawAxis({ ticks, cuts }: TimeScale): string[] {
  return [
    ...Array.from(ticks).map(([frame, x]) => text('middle', x, 0, timeLabel(frame))),
    ...cuts.map((x) => path('live', `M${x - 6} 2l5 -12m3 0l-5 12`)),
  ];
}

/** A titled line across all lanes for each release. The lanes start at y = 0, and the titles take `above` px. */
export function drawReleases(
  lanes: Lane[],
  scale: TimeScale,
  bottom: number,
): { markup: string[]; above: number; right: number } {
  const tracks = new Tracks();
  const markup = releases(lanes).map(({ frame, generations }) => {
    const x = scale.x(frame);
    const title = `gen ${generations.length > 2 ? `${generations[0]}–${generations.at(-1)}` : generations.join(', ')}`;
    const half = Math.ceil(textWidth(title, FONT.small) / 2);
    const top = -tracks.place(x - half, x + half) * TITLE_PITCH;
    const parts = path('release', `M${x} ${top}V${bottom}`) + note(x - half, top - 9, title);
    return element('g', { class: hueClass(generations[0]) }, parts);
  });
  // Reversed, so that the line of a raised title passes behind the title below it.
  return { markup: markup.reverse(), above: tracks.count * TITLE_PITCH, right: tracks.right };
}
