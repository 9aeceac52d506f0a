import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { build, type Plugin } from 'esbuild';
import { useServer } from '../inputs/server.js';
import type { Responses } from '../inputs/webKinds.js';
import { installPacked } from '../support/packed.js';
import { temporaryFolders } from '../support/programs.js';

/** Leaves rxjs and our entries to the runtime, which finds them in the project. */
const installedPackages: Plugin = {
  name: 'installed',
  setup({ onResolve }) {
    onResolve({ filter: /^rxjs$/ }, ({ path }) => ({ path, external: true }));
    onResolve({ filter: /\/src\/(\w+\/)?index\.js$/ }, ({ path }) => ({
      path: path.replace(/.*\/src(.*)\/index\.js$/, 'rxjs-barrier$1'),
      external: true,
    }));
  },
};

/** A project outside the checkout that has the packed package, and a server for its scenes. */
export function useProject(...packages: string[]) {
  const folder = temporaryFolders()();
  const { serve, responses } = useServer();
  beforeAll(() => installPacked(folder, 'rxjs@7', ...packages));

  return {
    folder,
    serve,

    /** Writes a program whose imports are relative to this folder, and gives its name in the project. */
    async write(name: string, contents: string) {
      await build({
        stdin: { contents, resolveDir: __dirname, loader: 'ts' },
        bundle: true,
        format: 'esm',
        platform: 'node',
        ignoreAnnotations: true,
        plugins: [installedPackages],
        outfile: join(folder, `${name}.js`),
      });
      return `${name}.js`;
    },

    /** The address that `playScene` takes. */
    control: () =>
      serve(async (request, response) => {
        const [method, ...args] = (await json(request)) as [keyof Responses, string, 'end'];
        response.end(JSON.stringify({ result: await responses[method](...args) }));
      }),
  };
}
