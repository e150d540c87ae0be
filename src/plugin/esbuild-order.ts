// esbuild has no transform hook: the first plugin that loads a file is the only one to see it. A
// plugin that loaded files itself would hide them from the plugins after it. So this one edits what
// those load, and reads a file itself only once they have all declined.
import type { OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import { PACKAGE_NAME } from '../shared/package.js';

export interface ModuleEditor {
  /** The paths that it may read from disk. */
  readonly filter: RegExp;
  /** `loaded` is another plugin's result, if there is one. `undefined` means no change. */
  edit(module: OnLoadArgs, loaded: OnLoadResult | undefined): Promise<OnLoadResult | undefined>;
}

/** By a build's options, since one plugin object may serve several builds, with or without ours. */
const builds = new WeakMap<object, { own: Plugin; editor: ModuleEditor }>();
const wrapped = new WeakSet<Plugin>();

export function loadAfterLaterPlugins(build: PluginBuild, own: Plugin, editor: ModuleEditor): void {
  const later = pluginsAfter(own, build);
  if (later.length === 0) return loadFromDisk(build, editor);
  if (later.every(wrapSetup)) return void builds.set(build.initialOptions, { own, editor });
  console.warn(`${PACKAGE_NAME}: the plugin is off, because a frozen one follows it; list it last`);
}

function pluginsAfter(own: Plugin, { initialOptions: { plugins = [] } }: PluginBuild): Plugin[] {
  return plugins.includes(own) ? plugins.slice(plugins.indexOf(own) + 1) : [];
}

function loadFromDisk(build: PluginBuild, { filter, edit }: ModuleEditor): void {
  build.onLoad({ filter, namespace: 'file' }, (module) => edit(module, undefined));
}

/** Whether the plugin's `setup` could be wrapped. In a build without our plugin it acts as before. */
function wrapSetup(plugin: Plugin): boolean {
  if (wrapped.has(plugin) || typeof plugin?.setup !== 'function') return true;
  const { setup } = plugin;
  const wrapper = async (build: PluginBuild): Promise<void> => {
    const state = builds.get(build.initialOptions);
    const later = state ? pluginsAfter(state.own, build) : [];
    if (!state || !later.includes(plugin)) return setup(build);
    await setup(withEditedLoads(build, state.editor));
    if (plugin === later.at(-1)) loadFromDisk(build, state.editor);
  };
  if (!Reflect.set(plugin, 'setup', wrapper)) return false;
  wrapped.add(plugin);
  return true;
}

function withEditedLoads(build: PluginBuild, { edit }: ModuleEditor): PluginBuild {
  return {
    ...build,
    onLoad: (options, load) =>
      build.onLoad(options, async (module) => {
        const loaded = await load(module);
        return loaded?.contents === undefined ? loaded : ((await edit(module, loaded)) ?? loaded);
      }),
  };
}
