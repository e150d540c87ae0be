// The loader for webpack and Turbopack.
//
// Some loaders, such as esbuild-loader, ignore the map of the loader before them. So under webpack
// this one runs twice for each file. The first run edits the text and holds its map back. The last
// run, after all other loaders, joins that map to theirs.
import { isUtf8 } from 'node:buffer';
import { basename, dirname, isAbsolute } from 'node:path';
import type { LoaderContext } from 'webpack';
import { composeMaps, withEarlierMap } from './compose-maps.js';
import { findOriginals, type RawMap } from './earlier-steps.js';
import type { Resolve } from './imported-modules.js';
import { ASSET_QUERY, isProjectScript } from './scripts.js';
import { transformFile } from './transform.js';

export interface LoaderOptions {
  readonly strip?: boolean;
  readonly isLast?: boolean;
}

type Context = LoaderContext<LoaderOptions>;

interface Output {
  readonly code: string | Buffer;
  readonly map: RawMap | undefined;
}

const ASSET_LOADER = /[\\/](?:raw|file|url)-loader[\\/]/;

/** The loaders of one module share a context. It is a key here if the last run is still to come. */
const heldOutputs = new WeakMap<Context, Output | undefined>();

/** Bytes, unlike text, pass through unchanged if the file is an asset, such as a `.ts` video. */
export const raw = true;

/** webpack calls this for each loader before it runs any. */
export function pitch(this: Context): void {
  if (this.getOptions().isLast) heldOutputs.set(this, undefined);
}

export default function loader(
  this: Context,
  content: Buffer,
  inputMap?: RawMap | null,
  meta?: object,
): void {
  const done = this.async() as (error: unknown, ...results: unknown[]) => void;
  const map = inputMap || undefined;
  if (this.getOptions().isLast) return done(null, content, withHeldMap(this, content, map), meta);
  edit(this, content, map).then((output) => {
    if (!output) return done(null, content, map, meta);
    if (!heldOutputs.has(this)) return done(null, output.code, output.map);
    heldOutputs.set(this, output);
    return done(null, output.code);
  }, done);
}

async function edit(
  context: Context,
  content: Buffer,
  inputMap: RawMap | undefined,
): Promise<Output | undefined> {
  const file = context.resourcePath;
  if (!isAbsolute(file) || !isProjectScript(file) || isAsset(context, content)) return undefined;
  const text = content.toString();
  const result = await transformFile(text, file, {
    root: context.rootContext,
    strip: context.getOptions().strip === true,
    wantsMap: context.sourceMap !== false,
    resolve: resolverOf(context),
    addDependency: (dependency) => context.addDependency(dependency),
    originalOf: findOriginals(text, file, () => inputMap),
  });
  return result && withEarlierMap(result, text, file, inputMap);
}

/** Whether the file is imported for its text or its address, and not to be run. */
function isAsset({ _module, resourceQuery, loaders }: Context, content: Buffer): boolean {
  return (
    _module?.type?.startsWith('asset') === true ||
    ASSET_QUERY.test(resourceQuery) ||
    loaders.some(({ path }) => ASSET_LOADER.test(path)) ||
    (content.includes(0) && !isUtf8(content))
  );
}

function resolverOf(context: Context): Resolve {
  return async (specifier, importer) =>
    (await context.getResolve({})(dirname(importer), specifier)) || undefined;
}

/** The map of the other loaders, led on through the map that the first run held back. */
function withHeldMap(context: Context, content: Buffer, map?: RawMap): RawMap | undefined {
  const held = heldOutputs.get(context);
  heldOutputs.delete(context);
  if (!held?.map) return map;
  if (!map) return content.toString() === held.code ? held.map : undefined;
  return composeMaps(map, held.map, (name, text) =>
    typeof text === 'string'
      ? text === held.code
      : basename(name) === basename(context.resourcePath),
  );
}
