// The playground is built first, into the site's public files.
import { demos } from '../../../examples/playground/demos/index.js';

export const PLAYGROUND = '/playground/index.html';

/** Under each heading that names an operator, adds a link to its run. A plain file has nowhere to link to. */
export function linkToPlayground(markdown) {
  markdown.core.ruler.after('block', 'playground', ({ tokens, Token, env }) => {
    const root = '../'.repeat(env.relativePath?.split('/').length - 1);
    for (let index = tokens.length - 3; index >= 0; index--) {
      const operator = tokens[index + 1].content;
      if (tokens[index].type !== 'heading_open' || !Object.hasOwn(demos, operator)) continue;
      const href = `${root}${PLAYGROUND.slice(1)}#op=${operator}`;
      const content = `<p class="run"><a href="${href}" target="_self">Run it in the playground</a></p>\n`;
      tokens.splice(index + 3, 0, Object.assign(new Token('html_block', '', 0), { content }));
    }
  });
}

/** Unlike a static server, Vite's does not look for a public folder's index.html. */
export function servePlayground() {
  const addIndex = (request, _response, next) => {
    if (request.url === '/playground/') request.url = PLAYGROUND;
    next();
  };
  return { name: 'playground', configureServer: (server) => void server.middlewares.use(addIndex) };
}
