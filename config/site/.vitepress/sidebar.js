import { readFileSync } from 'node:fs';

/** The README's table of pages, so that there is only one list. A row with no link starts a group. */
function readContents() {
  const readme = readFileSync(new URL('../../../README.md', import.meta.url), 'utf8');
  const groups = [];
  for (const [, title, text, path] of readme
    .slice(readme.indexOf('\n## Docs\n'))
    .matchAll(/^\| (?:\*\*(.+?)\*\*|\[(.+?)\]\((.+?)\.md\)) \|/gm)) {
    if (title) groups.push({ text: title, items: [] });
    else groups.at(-1).items.push({ text, link: `/${path}` });
  }
  return groups;
}

export const sidebar = readContents();
