import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface StaleFile {
  file: string;
  why: 'missing' | 'changed' | 'orphaned';
}

/** The SVG files in which a folder differs from these diagrams. */
export function staleFiles(folder: string, diagrams: Map<string, string>): StaleFile[] {
  const present = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.svg')) : [];
  return [...new Set([...diagrams.keys(), ...present])].flatMap((file): StaleFile[] => {
    if (!diagrams.has(file)) return [{ file, why: 'orphaned' }];
    if (!present.includes(file)) return [{ file, why: 'missing' }];
    // Git may check text out with Windows line ends.
    const stored = readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n');
    return stored === diagrams.get(file) ? [] : [{ file, why: 'changed' }];
  });
}

/** Brings a folder up to date, and returns what was stale. */
export function refresh(folder: string, diagrams: Map<string, string>): StaleFile[] {
  const stale = staleFiles(folder, diagrams);
  mkdirSync(folder, { recursive: true });
  for (const { file, why } of stale) {
    if (why === 'orphaned') rmSync(join(folder, file));
    else writeFileSync(join(folder, file), diagrams.get(file)!);
  }
  return stale;
}
