import { legacyHookDecode } from '@exodus/bytes/encoding.js';
import sniffEncoding from 'html-encoding-sniffer';
import { parse, type DefaultTreeAdapterTypes } from 'parse5';
import { MIMEType } from 'whatwg-mimetype';
import { parseURL, serializeURL } from 'whatwg-url';
import { HttpError, locationOf } from '../support/http.js';

/** Where an answer leads, without fragments. A redirect is a link like any other. */
export async function linksOf(response: Response): Promise<URL[]> {
  const { ok, status, headers, url } = response;
  const type = MIMEType.parse(headers.get('content-type') ?? '');
  if (!ok || !type?.isHTML()) {
    await response.body?.cancel();
    if (status >= 400) throw new HttpError(status);
    return ok ? [] : resolve([locationOf(response)?.href ?? ''], url);
  }
  const bytes = new Uint8Array(await response.arrayBuffer());
  const transportLayerEncodingLabel = type.parameters.get('charset');
  const encoding = sniffEncoding(bytes, { transportLayerEncodingLabel, defaultEncoding: 'UTF-8' });
  const document = parse(legacyHookDecode(bytes, encoding));
  const [base] = resolve(hrefsOf(['base'], document), url, encoding);
  return resolve(hrefsOf(['a', 'area'], document), base?.href ?? url, encoding);
}

function hrefsOf(tags: string[], node: DefaultTreeAdapterTypes.Node): string[] {
  const own = 'tagName' in node && tags.includes(node.tagName) ? node.attrs : [];
  return [
    ...own.filter(({ name }) => name === 'href').map(({ value }) => value),
    ...('childNodes' in node ? node.childNodes.flatMap((child) => hrefsOf(tags, child)) : []),
  ];
}

// A browser writes a link's query in the page's own encoding, which `new URL` cannot do.
function resolve(hrefs: string[], base: string, encoding = 'UTF-8'): URL[] {
  const options = { baseURL: parseURL(base)!, encoding };
  return hrefs.flatMap((href) => {
    const parsed = parseURL(href, options);
    const text = parsed && serializeURL(parsed, true);
    return text && URL.canParse(text) ? [new URL(text)] : [];
  });
}
