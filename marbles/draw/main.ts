import { specs } from '../specs/index.js';
import { drawDiagrams } from './diagrams.js';
import { refresh } from './folder.js';

export function main(folder: string): void {
  const diagrams = drawDiagrams(Object.values(specs).flat());
  for (const { file, why } of refresh(folder, diagrams)) {
    console.log(`${why === 'orphaned' ? 'removed' : 'drew'} ${file}`);
  }
  console.log(`${diagrams.size} diagrams are up to date`);
}
