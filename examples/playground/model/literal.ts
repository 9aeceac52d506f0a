/** A value as TypeScript source. Typed text enters the generated test only through this, so it stays a string. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return objectCode(Object.entries(value).map(([key, part]) => [key, literal(part)]));
}

/** An object literal from property names, which must be identifiers, and the code of their values. */
export function objectCode(entries: [string, string][]): string {
  const properties = entries.map(([name, code]) => (name === code ? name : `${name}: ${code}`));
  return properties.length === 0 ? '{}' : `{ ${properties.join(', ')} }`;
}
