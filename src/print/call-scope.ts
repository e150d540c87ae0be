/** A traced call, as far as the lines printed inside it need to know it. */
export interface CallScope {
  readonly id: number;
  readonly parent: CallScope | undefined;
  /** Unset while `minDuration` holds its opening line back. */
  depth: number | undefined;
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
export function printedScope<Scope extends CallScope>(
  innermost: Scope | undefined,
): Scope | undefined {
  let scope: CallScope | undefined = innermost;
  while (scope && scope.depth === undefined) scope = scope.parent;
  return scope as Scope | undefined;
}

export function indentAt(depth: number): string {
  return '  '.repeat(Math.min(depth, DEEPEST_INDENT));
}
