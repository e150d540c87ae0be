/**
 * `Reflect.apply` and `Reflect.construct`, for a wrapper that passes its caller's arguments on in
 * their places. `argNames` and `calledAs` look through such a call to the wrapper's caller.
 *
 * callsite/own-code.ts recognises the call by these keys, which it reads from this object. They are
 * property names because minifiers keep those. Every frame between a wrapper and the wrapped
 * function must call through this object; any other call makes the arguments' labels unknown.
 */
export const forward = { whereamiApply: Reflect.apply, whereamiConstruct: Reflect.construct };
