import { renderApplication } from '@angular/platform-server';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import bootstrap from '../main.server';

export interface Page {
  readonly type: string;
  readonly body: string;
}

const TYPES: Record<string, string> = { '.js': 'text/javascript', '.css': 'text/css' };

// These paths start from the bundle, in dist/server.
const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
const document = read('index.server.html');

/** The built scripts and styles, by their path in a URL. */
export const assets = new Map<string, Page>(
  readdirSync(new URL('../browser', import.meta.url))
    .filter((name) => extname(name) in TYPES)
    .map((name) => [`/${name}`, { type: TYPES[extname(name)], body: read(`../browser/${name}`) }]),
);

/** Renders the app once it is stable. Its relative requests go to `origin`. */
export async function render(origin: URL): Promise<Page> {
  const body = await renderApplication(bootstrap, {
    document,
    url: origin.href,
    allowedHosts: [origin.hostname],
  });
  return { type: 'text/html', body };
}
