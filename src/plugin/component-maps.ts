// Vite joins the maps of its plugins, but those of Vue and Svelte each step outside that scheme, which
// makes the map false once an earlier plugin has changed a component. This keeps it true.
import type { Plugin } from 'vite';
import { composeMaps } from './compose-maps.js';
import type { Transformed } from './transform.js';

/** The latest change to each component, by its file. */
export type ComponentChanges = ReadonlyMap<string, Transformed>;

const VUE_SCRIPT_ID = /\.vue\?(?:.*&)?vue&type=script\b/;

/**
 * Vue's plugin loads a script as a module of its own, with a map to the text that it was given, and
 * Vite takes that text for the source. This `load` hook leads that map on to the file as written.
 */
export function vueScriptLoader(changes: ComponentChanges): Plugin['load'] {
  return {
    filter: { id: VUE_SCRIPT_ID },
    async handler(id, options) {
      const change = VUE_SCRIPT_ID.test(id) ? changes.get(id.replace(/\?.*/, '')) : undefined;
      if (!change?.map) return undefined;
      const hook = this.environment?.plugins.find(({ name }) => name === 'vite:vue')?.load;
      const load = typeof hook === 'function' ? hook : hook?.handler;
      const loaded = await load?.call(this, id, options);
      if (typeof loaded !== 'object' || !loaded?.map) return loaded;
      const map = composeMaps(loaded.map, { ...change.map }, (_, text) => text === change.code);
      return { ...loaded, map: JSON.stringify(map) };
    },
  };
}

/**
 * Svelte's plugin applies the earlier maps to its own, and Vite then applies them a second time. For
 * a changed component, this hides them from Svelte's plugin.
 */
export function applyMapsOnceInSvelte(plugins: readonly Plugin[], changes: ComponentChanges): void {
  const hook = plugins.find(({ name }) => name === 'vite-plugin-svelte:compile')?.transform;
  if (typeof hook !== 'object') return;
  const compile = hook.handler;
  hook.handler = function (text, id, options) {
    const isChanged = changes.get(id.replace(/\?.*/, '')) !== undefined;
    return compile.call(isChanged ? withoutEarlierMaps(this) : this, text, id, options);
  };
}

function withoutEarlierMaps<Context extends object>(context: Context): Context {
  return new Proxy(context, {
    get(target, key) {
      if (key === 'getCombinedSourcemap') return () => undefined;
      const value: unknown = Reflect.get(target, key);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}
