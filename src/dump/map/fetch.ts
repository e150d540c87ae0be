// Downloads scripts and their maps from the one origin that `--fetch` allows.
import { invalidArgument, messageOf } from '../../shared/errors.js';
import type { SourceText } from '../../shared/position.js';
import { sourceText } from '../../source/files.js';
import { mapInDataUrl, mapInFile, mapLinkOf } from '../../source/map-link.js';
import type { GeneratedFile } from './local-files.js';

const TIME_LIMIT_SECONDS = 10;
const SIZE_LIMIT_MEGABYTES = 64;
const MAXIMUM_REDIRECTS = 5;

export function checkOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw invalidArgument('fetch', text, 'an origin without a path, such as https://example.com');
}

export function isAtOrigin(name: string, origin: string): boolean {
  return /^https?:/.test(name) && URL.canParse(name) && new URL(name).origin === origin;
}

/** Fetches a script and its map, and never contacts another origin. A failure becomes a reason. */
export async function fetchGeneratedFile(url: string, origin: string): Promise<GeneratedFile> {
  let script: SourceText | undefined;
  try {
    const [text, headers] = await fetchText(url, origin);
    script = text;
    const link = headers.get('sourcemap') || headers.get('x-sourcemap') || mapLinkOf(script);
    if (link && /^data:/i.test(link)) return { script, map: mapInDataUrl(link, script.file) };
    const mapUrl = new URL(link ?? `${new URL(script.file).pathname}.map`, script.file);
    return { script, map: mapInFile((await fetchText(mapUrl.href, origin))[0]) };
  } catch (error) {
    const detail = messageOf((error as Error).cause ?? error);
    return {
      script,
      map: {
        reason: `its ${script ? 'source map' : 'script'} could not be fetched (${detail}); pass the map with --maps`,
      },
    };
  }
}

async function fetchText(first: string, origin: string): Promise<[SourceText, Headers]> {
  const signal = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  let url = first;
  for (let redirects = 0; redirects <= MAXIMUM_REDIRECTS; redirects++) {
    if (!isAtOrigin(url, origin)) throw new Error(`${url} is outside ${origin}`);
    const response = await fetch(url, { redirect: 'manual', signal });
    if (response.ok) return [sourceText(url, await readLimitedBody(response)), response.headers];
    await response.body?.cancel();
    const location = response.headers.get('location');
    if (location === null) throw new Error(`status ${response.status}`);
    url = new URL(location, url).href;
  }
  throw new Error(`more than ${MAXIMUM_REDIRECTS} redirects`);
}

async function readLimitedBody({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > SIZE_LIMIT_MEGABYTES * 1024 * 1024)
      throw new Error(`larger than ${SIZE_LIMIT_MEGABYTES} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
