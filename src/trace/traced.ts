import type { Callable } from '../shared/callable.js';
import { canCatchField, wrapField } from './fields.js';
import { decoratorWith } from './forms.js';
import type { TraceOptions } from './options.js';
import { wrapTraced } from './wrap.js';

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

/** The function form stands last, since that is the one taken when `traced` is a callback. */
export type Traced = ((options?: TraceOptions & { call?: never }) => TraceDecorator) &
  TraceDecorator;

/** Shows calls as a tree, with their arguments, results and times. */
export const traced = decoratorWith({ wrap: wrapTraced, wrapField, canCatchField }) as Traced;
