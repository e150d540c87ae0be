/**
 * A traced call, as far as the lines printed inside it need to know it. This is what the async
 * context holds, so every promise and timer made in the call shows it and keeps it alive. It must
 * hold nothing but numbers, booleans and other scopes.
 */
export interface CallScope {
  readonly id: number;
  parent: CallScope | undefined;
  /** Unset while `minDuration` holds its opening line back. */
  depth: number | undefined;
  /** Its lines carry its id. */
  tagged: boolean;
  open: boolean;
}

/** Deeper calls are not indented further, or a runaway recursion would print mostly spaces. */
const DEEPEST_INDENT = 50;

/** The innermost traced call that is still open. A timer that outlives its call is outside it. */
export function openScope(innermost: CallScope | undefined): CallScope | undefined {
  let scope = innermost;
  while (scope && !scope.open) scope = scope.parent;
  return scope;
}

/** The nearest call, from `innermost` outwards, whose opening line has been printed. */
export function printedScope(innermost: CallScope | undefined): CallScope | undefined {
  let scope = innermost;
  while (scope && scope.depth === undefined) scope = scope.parent;
  return scope;
}

export function indentAt(depth: number): string {
  return '  '.repeat(Math.min(depth, DEEPEST_INDENT));
}

/** How a `debug` call is shown inside a traced call. */
export interface Nesting {
  readonly parentId: number;
  /** Indents each line of a text. */
  indent(text: string): string;
}

/** `undefined` outside any traced call whose opening line has been printed. */
export function nestingIn(innermost: CallScope | undefined): Nesting | undefined {
  const scope = printedScope(openScope(innermost));
  if (!scope) return undefined;
  const spaces = indentAt(scope.depth! + 1);
  return { parentId: scope.id, indent: (text) => spaces + text.replaceAll('\n', `\n${spaces}`) };
}
