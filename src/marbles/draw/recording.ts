/** A stretch of virtual time. One that never ended lasts to `Infinity`. */
export interface Span {
  from: number;
  to: number;
}

/** One thing that happened on a stream. */
export interface Mark {
  frame: number;
  kind: 'next' | 'error' | 'complete';
  value?: unknown;
  /** A hot input had it while nobody was subscribed. */
  unread?: boolean;
  /** Where this value first came out again, as a result or a drop. */
  exit?: { mark: Mark; dropped: boolean };
  /** The earlier values that came out in this one. */
  sources: Mark[];
  /** When a job or action worked on it. */
  work?: Span;
  generation?: number;
}

export interface Lane {
  /** What stands beside it. */
  title: string;
  /** It belongs to the row above: a further subscription, or an Observable that was emitted there. */
  nested?: boolean;
  /** A control is an input that steers the operator, and whose values do not pass through it. */
  role: 'input' | 'control' | 'result' | 'drop';
  marks: Mark[];
  subscriptions: Span[];
}

export function valuesOf(lane: Lane): Mark[] {
  return lane.marks.filter(({ kind }) => kind === 'next');
}

/** The generations released in each frame, in time order. */
export function releases(lanes: Lane[]): { frame: number; generations: number[] }[] {
  const byFrame = new Map<number, Set<number>>();
  for (const { frame, generation } of lanes.flatMap(valuesOf)) {
    if (generation !== undefined)
      byFrame.set(frame, (byFrame.get(frame) ?? new Set<number>()).add(generation));
  }
  return Array.from(byFrame)
    .sort(([a], [b]) => a - b)
    .map(([frame, numbers]) => ({ frame, generations: Array.from(numbers) }));
}
