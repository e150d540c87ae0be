import type { Callable } from '../shared/callable.js';
import type { TraceOptions } from './options.js';

type MemberContext = { readonly kind: 'method' | 'getter' | 'setter' | 'class' };

/** Every way in which `traced` and `traced({ … })` can be applied. */
export interface TraceDecorator {
  /** A standard decorator on a method, an accessor or a class. */
  <Fn extends Callable>(fn: Fn, context: MemberContext): Fn;
  /** A standard decorator on a field that holds a function. */
  <This, Fn extends Callable | undefined>(
    value: undefined,
    context: FieldContext<This, Fn>,
  ): (this: This, fn: Fn) => Fn;
  /** A standard decorator on an `accessor` field. */
  <Accessor extends { get: Callable; set: Callable }>(
    accessor: Accessor,
    context: { readonly kind: 'accessor' },
  ): Accessor;
  /** An experimental decorator on a member. */
  (holder: object, key: string | symbol, descriptor?: PropertyDescriptor): void;
  /** A wrapper for a function. A class has its members traced, and comes back itself. */
  <Fn extends Callable>(fn: Fn, options?: TraceOptions): Fn;
}

interface FieldContext<This, Value> {
  readonly kind: 'field';
  readonly access: { get(object: This): Value };
}

// The function form stands last, since TypeScript takes that overload when `traced` is a callback.
/** The type of `traced`: a wrapper and a decorator, or with options alone, a factory for one. */
export type Traced = ((options?: TraceOptions & { call?: never }) => TraceDecorator) &
  TraceDecorator;
