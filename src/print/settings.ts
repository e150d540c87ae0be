import { describeValue } from '../shared/errors.js';
import {
  BOOLEAN,
  checkOptions,
  FUNCTION,
  isCount,
  type OptionRules,
  TEXT,
} from '../shared/options.js';
import { environmentVariable } from '../shared/runtime.js';

/** How a call is printed: on several lines, on one, or as one line of JSON. */
export type Layout = 'block' | 'line' | 'json';

/** The options of `configure`. An option that is `undefined` goes back to its default. */
export interface Options {
  /** Whether anything is printed. Default: true, unless `WHEREAMI=off`. */
  enabled?: boolean | undefined;
  /** How a call is printed. Default: `WHEREAMI_LAYOUT`, else `'block'`. */
  layout?: Layout | undefined;
  /** Gets each text, without a closing line break. Default: standard error. */
  output?: ((text: string) => void) | undefined;
  /** Whether the text has colour. Default: on a terminal only, as `NO_COLOR` and `FORCE_COLOR` allow. */
  color?: boolean | undefined;
  /** Levels of nesting to show. Default: `WHEREAMI_DEPTH`, else that of `util.inspect`, 2. */
  depth?: number | undefined;
  /** Whether `debug` shows the clock, and the time since the last line that did. Default: false. */
  time?: boolean | undefined;
  /** How many callers `debug` shows under the place; `Infinity` shows all. Default: 0. */
  stack?: number | undefined;
  /** Labels and keys whose values are hidden. A string matches a whole name, in any case. */
  redact?: readonly (string | RegExp)[] | undefined;
  /** A file that also gets `traced` calls, as a flame chart. Default: `WHEREAMI_TRACE_FILE`. */
  traceFile?: string | undefined;
}

export interface Settings extends Readonly<Options> {
  readonly enabled: boolean;
  readonly layout: Layout;
  readonly redact: readonly (string | RegExp)[];
  /** What is wrong with the environment's variables. It is printed once, and nothing throws. */
  readonly warning?: string;
  /** The program's own inspect hooks don't run. @internal */
  readonly skipsHooks?: boolean;
}

const LIMIT = [isLimit, 'a whole number from 0, or Infinity'] as const;

const OPTION_RULES: OptionRules = {
  enabled: BOOLEAN,
  layout: [isLayout, "'block', 'line' or 'json'"],
  output: FUNCTION,
  color: BOOLEAN,
  depth: LIMIT,
  time: BOOLEAN,
  stack: LIMIT,
  redact: [
    (value) => Array.isArray(value) && value.every(isPattern),
    'an array of names and regular expressions',
  ],
  traceFile: TEXT,
};

export const PRINTER_RULES: OptionRules = {
  ...OPTION_RULES,
  up: [isCount, 'a whole number from 0'],
};

let configured: Options = {};
let inherited: Settings | undefined;
let current: Settings | undefined;

/**
 * Sets options for `debug`, `traced`, and every printer that has not set them itself. Options that
 * are left out stay as they were.
 * @example
 * configure({ layout: 'line', redact: ['password', /token/i] });
 * @throws {WhereamiError} `INVALID_OPTION` for an unknown option or a wrong value.
 */
export function configure(options: Options): void {
  configured = { ...configured, ...checkOptions('configure', options, OPTION_RULES) };
  current = undefined;
}

/** The same object until the next `configure`, which also reads the environment anew. */
export function currentSettings(): Settings {
  return (current ??= withOptions(inherited ?? defaultSettings(), configured));
}

/**
 * Takes another thread's settings in the place of this one's defaults and environment, and forgets
 * what `configure` has set here.
 * @internal
 */
export function inheritSettings(settings: Settings): void {
  inherited = settings;
  configured = {};
  current = undefined;
}

export function withOptions(settings: Settings, options: Options): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...settings, ...Object.fromEntries(given) };
}

function defaultSettings(): Settings {
  const warnings: string[] = [];
  function read(
    name: string,
    isValid: (text: string) => boolean,
    wanted: string,
  ): string | undefined {
    const text = environmentVariable(name);
    if (text === undefined || isValid(text)) return text;
    warnings.push(`${name} is ${describeValue(text)}; set it to ${wanted}`);
    return undefined;
  }
  const layout = read('WHEREAMI_LAYOUT', isLayout, 'block, line or json');
  const depth = read('WHEREAMI_DEPTH', (text) => /^(?:\d+|Infinity)$/.test(text), LIMIT[1]);
  return {
    enabled: !/^(?:off|0|false)$/i.test(environmentVariable('WHEREAMI') ?? ''),
    layout: (layout as Layout | undefined) ?? 'block',
    depth: depth === undefined ? undefined : Number(depth),
    redact: [],
    traceFile: environmentVariable('WHEREAMI_TRACE_FILE'),
    warning: warnings.join('. ') || undefined,
  };
}

function isLimit(value: unknown): boolean {
  return value === Infinity || isCount(value);
}

function isLayout(value: unknown): value is Layout {
  return value === 'block' || value === 'line' || value === 'json';
}

function isPattern(value: unknown): boolean {
  // Not `instanceof`: Jest runs each test file in a realm of its own.
  return TEXT[0](value) || Object.prototype.toString.call(value) === '[object RegExp]';
}
