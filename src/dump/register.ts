// What whereami-ts/register installs: a stack formatter that maps the call sites, and leaves the
// writing of the text to whichever formatter the program would have used without it.
import { memoize } from '../shared/cache.js';
import { runtime } from '../shared/runtime.js';
import { callSiteWith, type EngineSite } from '../stack/frame.js';
import { type MappedSite, mapSites } from './map/call-sites.js';

type Formatter = (error: Error, sites: EngineSite[]) => unknown;

/** The formatters made here. A program that has saved one may assign it again. */
const wrappers = new WeakSet<Formatter>();
/** The formatters that are known to write a stack's text. */
const textFormatters = new WeakSet<Formatter>();
/** The formatters that are being called with mapped sites, outermost first. */
const activeFormatters: Formatter[] = [];

/** Maps every `error.stack` from now on. It never throws. */
export function mapErrorStacks(): void {
  // Bun and Deno map their own stacks, and give no proof of which text is running.
  if (runtime !== 'Node') return;
  // Node's own mapping needs no hook, so it still works where `Error` is frozen.
  if (!installHook()) process.setSourceMapsEnabled(true);
}

function installHook(): boolean {
  try {
    const earlier: unknown = Error.prepareStackTrace;
    const format = typeof earlier === 'function' ? (earlier as Formatter) : plainFormat;
    textFormatters.add(format);
    const hook = wrapperOf(format);
    const property = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
    // Another tool's accessor, or a property that is locked, is left as it was defined.
    return !property || (property.writable && property.configurable)
      ? Reflect.defineProperty(Error, 'prepareStackTrace', wrappingAccessor(hook))
      : Reflect.set(Error, 'prepareStackTrace', hook);
  } catch {
    // Another tool's accessor has refused.
    return false;
  }
}

/** A property that wraps each formatter assigned to it, so that a later one doesn't end the mapping. */
function wrappingAccessor(first: Formatter): PropertyDescriptor {
  let current: unknown = first;
  return {
    configurable: true,
    get: () => current,
    set(this: object, value: unknown) {
      if (this === Error) {
        current = typeof value === 'function' ? wrapperOf(value as Formatter) : value;
        return;
      }
      // A subclass of `Error` inherits this setter, but assigns a property of its own.
      const own = { value, writable: true, enumerable: true, configurable: true };
      Reflect.defineProperty(this, 'prepareStackTrace', own);
    },
  };
}

const wrapperOf = memoize((format: Formatter): Formatter => {
  if (wrappers.has(format)) return format;
  const wrapper: Formatter = (error, sites) => formatStack(format, error, sites);
  wrappers.add(wrapper);
  return wrapper;
});

function formatStack(format: Formatter, error: Error, sites: EngineSite[]): unknown {
  // Another tool's accessor may give out a formatter that calls whichever was assigned last.
  if (activeFormatters.includes(format)) return plainFormat(error, sites);
  // A later formatter is passing on the sites that were mapped for it.
  if (activeFormatters.length > 0) return callFormatter(format, error, sites);
  if (!textFormatters.has(format)) {
    // Libraries such as depd borrow the hook to find their caller's file, and need the real sites.
    const result = format.call(Error, error, sites);
    if (typeof result !== 'string' || !/\n.*:\d+/.test(result)) return result;
    textFormatters.add(format);
  }
  return formatMapped(format, error, sites);
}

/**
 * A formatter with maps of its own looks for one for each site's source too. It finds one if, say,
 * tsx has also loaded the `a.ts` that `dist/a.js` was built from, and ts-node throws on a source that
 * only mentions a link. In both cases it is called once more, with sites that it can only print.
 */
function formatMapped(format: Formatter, error: Error, sites: EngineSite[]): unknown {
  const mapped = mapSites(sites);
  const found = mapped.filter((each) => each !== undefined);
  if (found.length === 0) return callFormatter(format, error, sites);
  const formatWith = (convert: (site: EngineSite) => EngineSite): unknown => {
    const copies = sites.map((site, index) => (mapped[index] ? convert(mapped[index].site) : site));
    return callFormatter(format, error, copies);
  };
  let text: unknown;
  try {
    text = formatWith((site) => site);
  } catch {
    return formatWith(withoutFile);
  }
  const moved = found.filter((each) => isMovedIn(text, each));
  if (moved.length === 0) return text;
  const second = formatWith(withoutFile);
  return moved.some((each) => hasPlace(second, each)) ? second : text;
}

function isMovedIn(text: unknown, mapped: MappedSite): boolean {
  return typeof text === 'string' && text.includes(`${mapped.file}:`) && !hasPlace(text, mapped);
}

function hasPlace(text: unknown, { place }: MappedSite): boolean {
  return (
    typeof text === 'string' && (text.includes(`${place})`) || `${text}\n`.includes(`${place}\n`))
  );
}

/** A site that prints as before, but has no file for which a map could be looked up. */
function withoutFile(site: EngineSite): EngineSite {
  return callSiteWith(site, { getFileName: null, getScriptNameOrSourceURL: null, isEval: false });
}

function callFormatter(format: Formatter, error: Error, sites: EngineSite[]): unknown {
  activeFormatters.push(format);
  try {
    return format.call(Error, error, sites);
  } finally {
    activeFormatters.length--;
  }
}

function plainFormat(error: Error, sites: readonly EngineSite[]): string {
  return [Error.prototype.toString.call(error), ...sites.map(String)].join('\n    at ');
}
