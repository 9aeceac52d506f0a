export function wordsOf(content: string): string[] {
  return content.split(/\s/);
}

/** Joins words into lines of about `columns`, as `measure` counts them. It breaks only a word that fits on no line. */
export function wrap(words: string[], columns: number, measure: (line: string) => number): string[] {
  const fits = (line: string): boolean => measure(line) < columns + 1;
  const join = (parts: string[], glue: string): string[] => {
    const lines: string[] = [];
    for (const part of parts) {
      const last = lines.at(-1);
      if (last !== undefined && fits(last + glue + part)) lines[lines.length - 1] += glue + part;
      else lines.push(part);
    }
    return lines;
  };
  return join(
    words.flatMap((word) => join(Array.from(word), '')),
    ' ',
  );
}
