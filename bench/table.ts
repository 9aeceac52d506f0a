export function printRow(cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

/** Prints a Markdown table. More rows can follow through `printRow`. */
export function printTable(headings: string[], rows: string[][] = []): void {
  [headings, headings.map(() => '---'), ...rows].forEach(printRow);
}
