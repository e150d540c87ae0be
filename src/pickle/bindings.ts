// Answers what the inspector's copies of scopes leave open: an arrow's `this`, which closures share
// a variable, and the object behind `super`. A pause at the function's entry answers the first two;
// a heap snapshot is the last resort. No answer can change, so each is kept while its function lives.
import {
  type BindingFinder,
  type ClosureBinding,
  createBindingFinder,
  MAX_HEAP_MEGABYTES,
} from '../live/closure-bindings.js';
import { createEntryEvaluator } from '../live/function-entry.js';
import { scopesOf } from '../live/functions.js';
import { withUnavailableValuesOmitted } from '../live/pause.js';
import { memoize } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import { messageOf } from '../shared/errors.js';
import { capturedVariable, type Closure } from './closures.js';
import type { GraphBuilder } from './graph-builder.js';

/** Scopes can be compared only if one inquiry has found them. */
interface KnownScope {
  readonly inquiry: object;
  readonly scope: unknown;
}

/** Assigns a captured variable, and returns the value that it had. */
type Swap = (value: unknown) => unknown;

const knownThis = new WeakMap<Callable, { value: unknown }>();
const knownHomes = new WeakMap<Callable, unknown>();
const knownScopesOf = memoize((_fn: Callable) => new Map<string, KnownScope>());

/** Serves one `dumps`, which must close it. */
export class BindingReader {
  readonly #builder: GraphBuilder;
  readonly #entries = createEntryEvaluator();
  #finder: BindingFinder | undefined;

  constructor(builder: GraphBuilder) {
    this.#builder = builder;
  }

  close(): void {
    this.#entries.close();
  }

  thisOf(closure: Closure): unknown {
    const known =
      knownThis.get(closure.fn) ?? this.#evaluate(closure, 'this') ?? this.#thisInSnapshot(closure);
    knownThis.set(closure.fn, known);
    return known.value;
  }

  /** `name` is V8's name for the variable that holds the home object. */
  homeOf({ fn }: Closure, name: string, canBeHome: (value: unknown) => boolean): unknown {
    const home =
      knownHomes.get(fn) ??
      this.#inSnapshot(fn, name, 'the object behind its `super`', SUPER_REMEDY, (binding) =>
        binding.candidates().find(canBeHome),
      );
    if (home) return knownHomes.set(fn, home).get(fn);
    throw this.#builder.cannotPickle(
      'the object in which its `super` looks cannot be found',
      SUPER_REMEDY,
    );
  }

  /** A key for each closure. Two get the same key exactly if they share the variable `name`. */
  scopesOf(closures: readonly Closure[], name: string): Map<Closure, unknown> {
    const known = closures.map(({ fn }) => knownScopesOf(fn).get(name));
    if (known.every((each) => each && each.inquiry === known[0]!.inquiry))
      return new Map(closures.map((closure, index) => [closure, known[index]!.scope]));
    const scopes = this.#markScopes(closures, name);
    const unmarked = closures.filter((closure) => !scopes.has(closure));
    // These see none of the marks, so they can share the variable only with each other.
    for (const closure of unmarked)
      scopes.set(closure, unmarked.length === 1 ? {} : this.#scopeInSnapshot(closure, name));
    const inquiry = {};
    for (const [{ fn }, scope] of scopes) knownScopesOf(fn).set(name, { inquiry, scope });
    return scopes;
  }

  /**
   * Puts a new mark into each variable for a moment, and notes which closures see it. None of the
   * program's code runs before the values are back. A closure is left out if it sees no mark and
   * cannot be entered.
   */
  #markScopes(closures: readonly Closure[], name: string): Map<Closure, unknown> {
    const marks = new Set<unknown>();
    const undoStack: (() => void)[] = [];
    const scopes = new Map<Closure, unknown>();
    const findMark = (closure: Closure): boolean => {
      const current = withUnavailableValuesOmitted(() =>
        scopesOf(closure.fn, this.#builder.bridge),
      );
      const seen = capturedVariable({ scopes: current }, name)?.value;
      if (marks.has(seen)) scopes.set(closure, seen);
      return marks.has(seen);
    };
    try {
      for (const closure of closures) {
        if (!capturedVariable(closure, name) || (marks.size > 0 && findMark(closure))) continue;
        const swap = this.#evaluate(closure, swapText(name))?.value as Swap | undefined;
        const mark = {};
        const old = swap && trySwap(swap, mark);
        if (!old) continue;
        undoStack.push(() => swap(old.value));
        marks.add(mark);
        findMark(closure);
      }
      for (const closure of closures) if (!scopes.has(closure)) findMark(closure);
    } finally {
      for (const undo of undoStack.reverse()) undo();
    }
    return scopes;
  }

  #evaluate({ fn, info }: Closure, expression: string): { value: unknown } | undefined {
    return info.inertArguments && this.#entries.evaluate(fn, info.inertArguments, expression);
  }

  #thisInSnapshot({ fn }: Closure): { value: unknown } {
    const remedy = 'Use a method, or copy `this` to a variable outside the arrow';
    const values = this.#inSnapshot(fn, 'this', "an arrow's `this`", remedy, (binding) =>
      binding.candidates(),
    );
    if (values?.length === 1) return { value: values[0] };
    throw this.#builder.cannotPickle("an arrow's `this` is not an object", 'Copy it to a variable');
  }

  #scopeInSnapshot({ fn }: Closure, name: string): number {
    const remedy = 'Keep the value in an object';
    const subject = `whether its variable ${name} is shared`;
    const scope = this.#inSnapshot(fn, name, subject, remedy, (binding) => binding.scope);
    if (scope !== undefined) return scope;
    throw this.#builder.cannotPickle(`${subject} cannot be told`, remedy);
  }

  /** Reads a binding from the snapshot. `subject` and `remedy` are for the refusal if none can be had. */
  #inSnapshot<Answer>(
    fn: Callable,
    name: string,
    subject: string,
    remedy: string,
    read: (binding: ClosureBinding) => Answer,
  ): Answer | undefined {
    let problem: string;
    try {
      const found = (this.#finder ??= createBindingFinder(this.#builder.bridge))(fn, name);
      if (!found || !('heapMegabytes' in found)) return found && read(found);
      problem = `the heap of ${found.heapMegabytes} MB is past the limit of ${MAX_HEAP_MEGABYTES} MB for that`;
    } catch (error) {
      problem = `that failed (${messageOf(error)})`;
    }
    throw this.#builder.cannotPickle(
      `only a heap snapshot shows ${subject}, and ${problem}`,
      remedy,
    );
  }
}

const SUPER_REMEDY = "Call the base's method by its name";

/** It is strict so that it can never create a global. */
function swapText(name: string): string {
  return `(__whereamiNew) => { 'use strict'; const __whereamiOld = ${name}; ${name} = __whereamiNew; return __whereamiOld; }`;
}

function trySwap(swap: Swap, value: unknown): { value: unknown } | undefined {
  try {
    return { value: swap(value) };
  } catch {
    // It is a constant, or a block at the function's start declares the same name.
    return undefined;
  }
}
