import { WhereamiError } from '../shared/errors.js';
import { MAY_USE_PACKAGE } from './imported-modules.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { loaderFile, webpackPlugin } from './webpack.js';

interface WebpackConfig {
  plugins?: unknown[];
}

/** The parts of Next's configuration that the plugin adds to. */
interface NextConfig {
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const SCRIPT_GLOB = '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';

/** Adds the plugin to a configuration, and keeps its form: an object, a function or a promise. */
export function withNextPlugin<Config extends object>(
  config: Config,
  options?: PluginOptions,
): Config {
  const checked = checkPluginOptions(options);
  const add = (value: unknown): unknown =>
    isPromise(value) ? value.then(add) : addToConfig(value, checked.strip);
  if (typeof config !== 'function') return add(config) as Config;
  const create = config as (...parameters: unknown[]) => unknown;
  return ((...parameters: unknown[]) => add(create(...parameters))) as Config;
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

function addToConfig(value: unknown, strip: boolean): NextConfig {
  if (typeof value !== 'object' || value === null) {
    throw new WhereamiError(
      'INVALID_OPTION',
      `whereami.next needs a Next.js configuration, and got ${value === null ? 'null' : typeof value}`,
      'Pass it first, as in whereami.next({}, options)',
    );
  }
  const { turbopack, webpack }: NextConfig = value;
  return {
    ...value,
    turbopack: { ...turbopack, rules: withTurbopackRule(turbopack?.rules ?? {}, strip) },
    webpack(initial, context) {
      const config = webpack ? webpack(initial, context) : initial;
      // Next has its own message for a function that returns nothing.
      if (config) config.plugins = [...(config.plugins ?? []), webpackPlugin({ strip })];
      return config;
    },
  };
}

/** Turbopack applies all matching rules in order, and ours must see the file as it was written. */
function withTurbopackRule(rules: Record<string, unknown>, strip: boolean): typeof rules {
  const inProject = { not: 'foreign' };
  const rule = {
    condition: strip ? { all: [inProject, { content: MAY_USE_PACKAGE }] } : inProject,
    loaders: [{ loader: loaderFile(), options: { strip } }],
  };
  const { [SCRIPT_GLOB]: same = [], ...others } = rules;
  return { [SCRIPT_GLOB]: [rule, same].flat(), ...others };
}
