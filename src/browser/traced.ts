// Without async context, a call that is made after an `await` stands at the top level.
import { currentSettings, type Settings } from '../print/settings.js';
import { escapeLine, jsonLine } from '../print/text.js';
import { pairArguments } from '../reflect/pairing.js';
import type { Place } from '../reflect/where.js';
import { copyFunctionMetadata, KIND_WRAPPERS, kindOf } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { decoratorWith, notCallable, type Tracee } from '../trace/forms.js';
import { emit, indent, joined, openCalls } from './console.js';
import { placeIn, placeText } from './place.js';
import { dataOf, shown, type Shown } from './value.js';

let lastId = 0;
let busy = false;

export const traced = /* @__PURE__ */ decoratorWith({
  wrap,
  wrapField: (field) => (fn) => {
    if (fn !== undefined && typeof fn !== 'function') throw notCallable(field.key);
    return fn && wrap({ ...field, fn: fn as Callable });
  },
  canCatchField: () => true,
});

function wrap(tracee: Tracee): Callable {
  const { fn, options } = tracee;
  const kind = kindOf(fn);
  function inner(this: unknown, ...values: unknown[]): unknown {
    const target = (new.target === wrapper ? fn : new.target) as Callable | undefined;
    const call = (): unknown =>
      target ? Reflect.construct(fn, values, target) : Reflect.apply(fn, this, values);
    const settings = currentSettings();
    if (
      !settings.enabled ||
      busy ||
      quietly(() => options.when && !options.when.call(this, ...values))
    )
      return call();
    const span = openSpan(tracee, values, placeIn(new Error(), kind === 'plain' ? 0 : 1), settings);
    const result = span.run(call);
    if (kind.endsWith('generator'))
      return watchGenerator(span, result as Generator, kind !== 'generator');
    const isPromise =
      result instanceof Promise &&
      Object.getPrototypeOf(result) === Promise.prototype &&
      Object.keys(result).length === 0;
    return isPromise
      ? span.settle(result, (value) => span.report('return', value))
      : (span.report('return', result), result);
  }
  const wrapper: AnyFunction = kind === 'plain' ? inner : KIND_WRAPPERS[kind](inner);
  return copyFunctionMetadata(wrapper, fn);
}

function quietly<Result>(act: () => Result): Result | undefined {
  busy = true;
  try {
    return act();
  } catch {
    // Looking must not throw.
    return undefined;
  } finally {
    busy = false;
  }
}

interface Span {
  run(act: () => unknown): unknown;
  settle<Value>(promise: Promise<Value>, onValue: (value: Value) => void): Promise<Value>;
  report(event: 'return' | 'throw' | 'yield', value: unknown): void;
}

function openSpan(
  { options, words, key, isSetter }: Tracee,
  values: unknown[],
  place: Place,
  settings: Settings,
): Span {
  const name = escapeLine(
    options.name ?? words?.name ?? (key === undefined ? '<unknown>' : String(key)),
  );
  const common = {
    id: ++lastId,
    parent: openCalls.at(-1) ?? null,
    depth: openCalls.length,
    function: name,
  };
  const [margin, start, isJson] = [indent(), performance.now(), settings.layout === 'json'];
  const show = (label: string | undefined, value: unknown): Shown =>
    shown(label, value, settings, isJson || settings.output !== undefined);
  const print = (mark: string, pieces: Shown[], json: object): void =>
    void quietly(() =>
      isJson
        ? emit('', [jsonLine({ ...common, ...json })], settings)
        : emit(margin + mark, joined([name, ...pieces]), settings),
    );
  const rows = pairArguments(words?.parameters ?? [], values)
    .filter(({ parameter, value }) => parameter?.kind !== 'rest' || (value as unknown[]).length > 0)
    .map(({ name: label, parameter, value }) => ({
      label: parameter?.kind === 'rest' ? `...${label}` : label,
      value: show(isSetter ? name : parameter && label, value),
    }));
  let isAnnounced = false;
  const announce = (): void => {
    const list =
      options.args === false
        ? ['…']
        : rows.flatMap(({ label, value }, index) => [
            `${index ? ', ' : ''}${escapeLine(label)} = `,
            value,
          ]);
    const { file, line, column } = place;
    if (!isAnnounced)
      print('→', ['(', ...list, `) at ${escapeLine(placeText(place))}`], {
        event: 'call',
        file,
        line,
        column,
        values: options.args === false ? undefined : rows,
      });
    isAnnounced = true;
  };
  const report: Span['report'] = (event, thing) => {
    const milliseconds = performance.now() - start;
    if (milliseconds < (options.minDuration ?? 0)) return;
    announce();
    const time = ` (${milliseconds.toFixed(1)} ms)`;
    const value = options.result === false ? undefined : show(name, thing);
    if (event === 'yield')
      return print('↳', [' yielded', ...(value ? [' ', value] : [])], { event, value });
    if (event === 'return')
      return print('←', [...(value ? [' = ', value] : []), time], { event, value, milliseconds });
    const error =
      quietly(
        () =>
          thing instanceof Error &&
          escapeLine(`${dataOf(thing, 'name')}: ${dataOf(thing, 'message')}`),
      ) || show('', thing);
    print('✗', [' threw ', error, time], { event, error, milliseconds });
  };
  const fail = (error: unknown): never => {
    report('throw', error);
    throw error;
  };
  const run: Span['run'] = (act) => {
    openCalls.push(common.id);
    try {
      return act();
    } catch (error) {
      return fail(error);
    } finally {
      openCalls.pop();
    }
  };
  if (!options.minDuration) announce();
  return {
    run,
    report,
    settle: (promise, onValue) => promise.then((value) => (onValue(value), value), fail),
  };
}

function watchGenerator(
  span: Span,
  generator: Generator | AsyncGenerator,
  isAsync: boolean,
): object {
  const report = ({ done, value }: IteratorResult<unknown>): void =>
    span.report(done ? 'return' : 'yield', value);
  const method =
    (name: 'next' | 'return' | 'throw') =>
    (sent: never): unknown => {
      const step = span.run(() => generator[name](sent));
      return isAsync
        ? span.settle(step as Promise<IteratorResult<unknown>>, report)
        : (report(step as IteratorResult<unknown>), step);
    };
  const iterator = { next: method('next'), return: method('return'), throw: method('throw') };
  return { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
}
