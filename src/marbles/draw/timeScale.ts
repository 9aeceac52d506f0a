import { halfWidthOf, timeLabel } from './label.js';
import type { Lane, Mark } from './recording.js';
import { textWidth } from './svg.js';
import { FONT } from './theme.js';

const FRAME_WIDTH = 32;
// A silence longer than this is drawn cut short.
const LONGEST_GAP = 10;
const CUT_FRAMES = 3;
const MOST_EVEN_FRAMES = 40;
const MARBLE_GAP = 6;

/** Places frames from left to right, evenly except across a cut, or where a mark's `reach` needs more room. */
export class TimeScale {
  /** The frames that have a place, each with its distance from the first. */
  readonly ticks = new Map<number, number>();
  /** The middle of each cut. */
  readonly cuts: number[] = [];
  readonly width: number;

  constructor(lanes: Lane[], longestGap = LONGEST_GAP, reach: (mark: Mark) => number = () => 0) {
    const frames = framesIn(lanes);
    const step = Math.max(
      FRAME_WIDTH,
      ...frames.map((frame) => textWidth(`${timeLabel(frame)} `, FONT.small)),
    );
    const rightEdges = new Map<Lane, number>();
    let [frame, x] = [frames[0], 0];
    for (const next of frames) {
      const marks = lanes.flatMap((lane) =>
        lane.marks.filter((mark) => mark.frame === next).map((mark) => ({ lane, half: reach(mark) })),
      );
      const needed =
        Math.max(...marks.map(({ lane, half }) => (rightEdges.get(lane) ?? -Infinity) + half)) - x;
      if (next - frame > longestGap) {
        const length = Math.max(CUT_FRAMES * step, needed);
        this.cuts.push(x + length / 2);
        x += length;
      } else if (next > frame) {
        const between = wholeFramesBetween(frame, next);
        const stride = Math.max(step, Math.ceil(needed / (between.length + 1)));
        for (const tick of between) this.ticks.set(tick, (x += stride));
        x += stride;
      }
      this.ticks.set((frame = next), x);
      for (const { lane, half } of marks) rightEdges.set(lane, Math.max(rightEdges.get(lane) ?? 0, x + half));
    }
    // The arrow of a subscription that never ends stands clear of the last marble.
    this.width = Math.max(
      x + FRAME_WIDTH,
      x + step / 2,
      ...Array.from(rightEdges.values()).map((edge) => edge + 12),
    );
  }

  x(frame: number): number {
    return frame === Infinity ? this.width : this.ticks.get(frame)!;
  }
}

/** For a test that was not written to be drawn: it makes room for wide values, and cuts more silences if it is long. */
export function fittedScale(lanes: Lane[]): TimeScale {
  const isLong = new TimeScale(lanes).ticks.size > MOST_EVEN_FRAMES;
  return new TimeScale(
    lanes,
    isLong ? CUT_FRAMES : LONGEST_GAP,
    (mark) => halfWidthOf(mark) + MARBLE_GAP / 2,
  );
}

function framesIn(lanes: Lane[]): number[] {
  const marks = lanes.flatMap((lane) => lane.marks);
  const spans = [...lanes.flatMap((lane) => lane.subscriptions), ...marks.flatMap(({ work }) => work ?? [])];
  const frames = [0, ...marks.map(({ frame }) => frame), ...spans.flatMap(({ from, to }) => [from, to])];
  return Array.from(new Set(frames))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
}

function wholeFramesBetween(from: number, to: number): number[] {
  const first = Math.floor(from) + 1;
  return Array.from({ length: Math.ceil(to) - first }, (_, index) => first + index);
}
