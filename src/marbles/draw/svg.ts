import { FONT } from './theme.js';

type Attributes = Record<string, string | number>;

/** The width of a character in em: an upper bound for the common monospace fonts. */
export const CELL = 0.61;

/** Text becomes markup only through this, so it stays text. XML cannot hold control characters at all. */
export function escapeXml(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, markup = ''): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`);
  return `<${name}${written.join('')}${markup ? `>${markup}</${name}>` : '/>'}`;
}

export function text(style: string, x: number, y: number, content: string): string {
  return element('text', { class: style, x, y }, escapeXml(content));
}

/** Small text on a backing, which hides any line that would strike it through. */
export function note(x: number, y: number, content: string): string {
  const backing = { x: x - 2, y: y - 6, width: textWidth(content, FONT.small) + 4, height: 12 };
  return element('rect', { class: 'backing', ...backing }) + text('note', x, y + 4, content);
}

export function path(style: string, d: string): string {
  return element('path', { class: style, d });
}

export function cross(x: number, y: number, arm: number): string {
  const side = 2 * arm;
  return path('cross', `M${x - arm} ${y - arm}l${side} ${side}m0 ${-side}l${-side} ${side}`);
}

/** Emoji and East Asian scripts take two cells. */
export function cellsIn(content: string): number {
  return Array.from(content).reduce((sum, character) => sum + (character < '\u1100' ? 1 : 2), 0);
}

export function textWidth(content: string, fontSize: number): number {
  return Math.ceil(cellsIn(content) * fontSize * CELL);
}
