// The pages link to examples and to the licence. On the site, each of those is a page under source/, and the README is the index.
import { posix } from 'node:path';

const SOURCE = /^(examples\/.+\.\w+|LICENSE)$/;

/** The file that a page's link names, if it is one of those. */
export function sourceOf(page, href) {
  return SOURCE.exec(posix.join(posix.dirname(page), href))?.[0];
}

export const pageNameOf = (file) => file.replace(/\W/g, '-');

export function linkToSources(markdown) {
  markdown.core.ruler.push('sources', ({ tokens, env }) => {
    for (const link of tokens.flatMap(({ children }) => children ?? [])) {
      if (link.type !== 'link_open') continue;
      const href = link.attrGet('href');
      const file = sourceOf(env.relativePath ?? '', href);
      link.attrSet('href', file ? `/source/${pageNameOf(file)}.md` : href.replace('README.md', 'index.md'));
    }
  });
}
