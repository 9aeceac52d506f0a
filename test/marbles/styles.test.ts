import { drawLegend } from '../../src/marbles/draw/legend.js';
import type { Lane, Mark } from '../../src/marbles/draw/recording.js';
import { cellsIn } from '../../src/marbles/draw/svg.js';
import { hueClass } from '../../src/marbles/draw/theme.js';
import { tintsOf } from '../../src/marbles/draw/tints.js';

const mark = (more?: Partial<Mark>): Mark => ({ frame: 0, kind: 'next', sources: [], ...more });
const lane = (role: Lane['role'], marks: Mark[]): Lane => ({ title: '', role, marks, subscriptions: [] });

it('colours a generation that no input value went into', () => {
  const empty = mark({ generation: 2 });
  expect(tintsOf([lane('result', [empty])]).get(empty)).toBe(hueClass(2));
});

it('gives groups their colours in turn, however many values each has', () => {
  const values = [mark(), mark(), mark(), mark()];
  const groups = [mark({ sources: values.slice(0, 2) }), mark({ sources: values.slice(2) })];
  const tints = tintsOf([lane('input', values), lane('result', groups)]);
  expect([...groups, ...values].map((each) => tints.get(each))).toEqual([0, 1, 0, 0, 1, 1].map(hueClass));
});

it.each([
  ['next', true],
  ['complete', false],
] as const)('explains the unread marble only if there is one: %s', (kind, isExplained) => {
  const { markup } = drawLegend([lane('input', [mark({ kind, unread: true })])], 0, 0);
  expect(markup.join().includes('not read')).toBe(isExplained);
});

it('gives two cells to the wide scripts, of which Hangul is the first', () => {
  expect(['a', '\u10FF', '\u1100', '🚀'].map(cellsIn)).toEqual([1, 1, 2, 2]);
});
