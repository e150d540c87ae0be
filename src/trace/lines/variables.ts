// Which variables are watched for changes at a place, and the running names to read them by.
import { originalNameOf } from '../../callsite/variable-names.js';
import type { RunningScript } from '../../live/scripts.js';
import { memoize } from '../../shared/cache.js';
import { enclosingFunction } from '../../syntax/enclosing.js';
import { contains } from '../../syntax/flow.js';
import { isDeclaredBefore, isDefinition, isHoisted } from '../../syntax/initialization.js';
import { labelOf } from '../../syntax/label.js';
import { memberOf, nameOf, skipOuterExpressions } from '../../syntax/nodes.js';
import { mayChange, outerVariablesOf } from '../../syntax/outer-variables.js';
import { hasSimpleParameters } from '../../syntax/parameters.js';
import type { Node } from '../../syntax/parse.js';
import {
  type Declaration,
  declarationsAround,
  declarationsIn,
  declarationsWithin,
  findDeclaration,
  isReassigned,
  parameterOf,
} from '../../syntax/scope.js';
import { mentionsThis } from '../../syntax/steps.js';

export interface WatchedVariable {
  /** Its declaration in the source, which tells it from another of its name. */
  readonly key: Node;
  readonly name: string;
  /** The name, with what it is read from in `const p = user.password`, for `redact` to judge. */
  readonly label: string;
  /** The expression that reads it in the running code. */
  readonly runningName: string;
  /** The source's function whose call holds it. For `this` and a captured one, that is the traced one. */
  readonly owner: Node;
  /** A `parameter` and a `captured` variable have a value before the function's first line. */
  readonly role: 'parameter' | 'local' | 'captured';
  /** It is never assigned again, so its value tells one call of its function from another. */
  readonly isConstant: boolean;
  readonly hasDefault: boolean;
}

type VariableFinder = (
  running: Node,
  offset: number,
  owner: Node,
  isReturn: boolean,
) => WatchedVariable[];

/** `fn` is the traced function in the source. Of what it captures, only what it may change is watched. */
export function createVariableFinder(script: RunningScript, fn: Node): VariableFinder {
  const captured = [...outerVariablesOf(fn)]
    .filter(([, uses]) => uses.some(mayChange))
    .map(([declaration]) => declaration);
  const declared = [...declarationsWithin(fn), ...captured].filter(
    (each) => !isDefinition(each) || isReassigned(each),
  );
  const describe = memoize((running: Declaration): WatchedVariable | undefined => {
    const name = originalNameOf({ script }, running, declared);
    const key = declared.find((each) => each.name === name);
    if (!key) return undefined;
    const isOwn = contains(fn, key);
    const ownRole = parameterOf(key) ? 'parameter' : 'local';
    return {
      key,
      name: nameOf(key.name)!,
      label: [key.name!, ...sourcesOfValue(key)].map(labelOf).join(' '),
      hasDefault:
        isOwn &&
        ownRole === 'parameter' &&
        (key as { initializer?: Node }).initializer !== undefined,
      runningName: nameOf(running.name)!,
      owner: isOwn ? (enclosingFunction(key) ?? fn) : fn,
      role: isOwn ? ownRole : 'captured',
      isConstant: !isReassigned(key) && !isHoisted(key),
    };
  });
  // The engine keeps an outer variable for a function only if some inner function mentions it.
  const outerOf = memoize((holder: Node) => [...outerVariablesOf(holder).keys()]);
  const receiver: WatchedVariable = {
    key: fn,
    name: 'this',
    label: 'this',
    hasDefault: false,
    runningName: 'this',
    owner: fn,
    role: 'captured',
    isConstant: true,
  };
  return (running, offset, owner, isReturn) => {
    const holder = enclosingFunction(running)!;
    // Beside a default or a pattern, the body has a scope of its own, which a return doesn't show.
    const own = declarationsAround(
      isReturn && !hasSimpleParameters(holder) ? holder : running,
      holder,
    ).filter((each) => isHoisted(each) || isDeclaredBefore(each, offset));
    const variables = [...outerOf(holder), ...own.toSorted((left, right) => left.pos - right.pos)]
      .filter(
        (each) =>
          (declarationsIn(running).get(nameOf(each.name)!) ??
            findDeclaration(nameOf(each.name)!, running)) === each,
      )
      .flatMap((each) => describe(each) ?? [])
      .filter((each) => each.owner === fn || each.owner === owner);
    return owner === fn && mentionsThis(fn) && mentionsThis(holder)
      ? [receiver, ...variables]
      : variables;
  };
}

/** The key in `{ password: p }`, and the property in `p = user.password`. */
function sourcesOfValue(declaration: Declaration): Node[] {
  const { propertyName, initializer } = declaration as { propertyName?: Node; initializer?: Node };
  const member = initializer && memberOf(skipOuterExpressions(initializer));
  return [propertyName ?? [], member?.name ?? []].flat();
}
