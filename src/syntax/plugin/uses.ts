// Where a file uses a package's exports, through any renaming, namespace or constant.
import type TypeScript from 'typescript';
import { type CallNode, invocationOf, isCall } from '../find-call.js';
import { type Definition, isDefinition } from '../functions.js';
import {
  hasModifier,
  isFunction,
  memberOf,
  nameOf,
  startOf,
  unwrapped,
  walk,
  withWrappers,
} from '../nodes.js';
import { type Node, type Tree, ts } from '../parse.js';
import { boundBy, type Declaration, isVariableName, referencesTo } from '../scope.js';
import { type Access, staticValue } from '../static-value.js';

export interface Use {
  /** The way from the package to the value: `['debug', 'format']`. */
  readonly path: readonly Access[];
  /** The expression that names the value. */
  readonly node: Node;
  readonly call: CallNode | undefined;
  /** The decorator that it is, or whose factory it is. */
  readonly decorator: Node | undefined;
}

/** Every use as a callee or a decorator, and as a member of the namespace. */
export function usesOf(tree: Tree, module: string): Use[] {
  const uses: Use[] = [];
  const seen = new Set<Node>();
  const add = (node: Node, call: CallNode | undefined): void => {
    const value = seen.has(node) ? undefined : staticValue(node, [], false);
    if (!value || !('module' in value) || value.module !== module) return;
    seen.add(node);
    const { parent } = withWrappers(call ?? node);
    uses.push({
      path: value.path,
      node,
      call,
      decorator: ts.isDecorator(parent) ? parent : undefined,
    });
  };
  walk(tree, (node) => {
    if (ts.isCallExpression(node)) add(invocationOf(node).callee, node);
    else if (ts.isDecorator(node) && !isCall(unwrapped(node.expression)))
      add(unwrapped(node.expression), undefined);
    else if (memberOf(node)) add(node, undefined);
    return !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
  });
  return uses;
}

/** What a use of `traced` is applied to, if that is written in place or is a constant of this file. */
export function tracedBy({ call, decorator }: Use): Definition | undefined {
  const wrapped = (node: CallNode | undefined): Node | undefined => node?.arguments?.[0];
  const outer = call && withWrappers(call).parent;
  const isFactory =
    call &&
    outer &&
    isCall(outer) &&
    unwrapped(outer.expression) === call &&
    ts.isObjectLiteralExpression(unwrapped(wrapped(call) ?? call));
  const member = decorator?.parent;
  const target = member
    ? ts.isPropertyDeclaration(member)
      ? member.initializer
      : member
    : wrapped(isFactory ? outer : call);
  if (!target || isDefinition(unwrapped(target)))
    return target && (unwrapped(target) as Definition);
  const value = staticValue(target, [], false);
  return value &&
    'written' in value &&
    isFunction(value.written) &&
    !ts.isConstructorDeclaration(value.written)
    ? value.written
    : undefined;
}

/** Whether a decorator is its member's first token, and whether it gets another decorator's result. */
export function decoratorFacts(decorator: Node): { startsMember: boolean; wrapsOther: boolean } {
  const { parent } = decorator;
  const { modifiers = [] } = parent as { modifiers?: readonly Node[] };
  const isMember = ts.isClassElement(parent);
  return {
    startsMember: isMember && modifiers[0] === decorator,
    wrapsOther: isMember && modifiers.findLast(ts.isDecorator) !== decorator,
  };
}

export function memberFacts(member: Node): {
  key: string | undefined;
  part: 'value' | 'get' | 'set';
  isStatic: boolean;
} {
  const part = ts.isGetAccessorDeclaration(member)
    ? 'get'
    : ts.isSetAccessorDeclaration(member)
      ? 'set'
      : 'value';
  return {
    key: nameOf((member as Declaration).name),
    part,
    isStatic: hasModifier(member, ts.SyntaxKind.StaticKeyword),
  };
}

/** A statement that imports, requires or re-exports from a module. */
export interface ImportStatement {
  readonly node: Node;
  readonly form: 'import' | 'export' | 'require';
  readonly bindings: readonly Binding[];
}

export interface Binding {
  /** `undefined` for the whole namespace. */
  readonly exported: string | undefined;
  /** For a re-export, the name under which it goes out. */
  readonly local: string;
  readonly node: Node;
  readonly references: readonly Node[];
}

export function importsOf(tree: Tree, module: string): ImportStatement[] {
  return tree.statements.flatMap((node): ImportStatement[] => {
    if (ts.isExportDeclaration(node)) {
      const clause =
        nameOf(node.moduleSpecifier) === module && !node.isTypeOnly ? node.exportClause : undefined;
      if (!clause || !ts.isNamedExports(clause)) return [];
      const bindings = clause.elements.map((each) => ({
        exported: nameOf(each.propertyName ?? each.name),
        local: nameOf(each.name)!,
        node: each,
        references: [each],
      }));
      return [{ node, form: 'export', bindings }];
    }
    const values = declaredIn(node).map((declaration) => ({
      declaration,
      value: staticValue(declaration),
    }));
    const isOurs =
      values.length > 0 &&
      values.every(
        ({ value }) =>
          value && 'module' in value && value.module === module && value.path.length <= 1,
      );
    if (!isOurs) return [];
    const bindings = values.map(({ declaration, value }) => ({
      exported: (value as { path: readonly Access[] }).path[0] as string | undefined,
      local: nameOf(declaration.name)!,
      node: declaration,
      references: referencesTo(declaration).filter(isVariableName),
    }));
    return [{ node, form: ts.isImportDeclaration(node) ? 'import' : 'require', bindings }];
  });
}

function declaredIn(statement: Node): readonly Declaration[] {
  if (ts.isImportDeclaration(statement)) {
    const clause = statement.importClause;
    const named =
      clause && !clause.name && clause.phaseModifier === undefined
        ? clause.namedBindings
        : undefined;
    return !named ? [] : ts.isNamedImports(named) ? named.elements : [named];
  }
  const [only, ...others] =
    ts.isVariableStatement(statement) && !statement.modifiers
      ? statement.declarationList.declarations
      : [];
  const isRequired =
    only?.initializer &&
    isCall(unwrapped(only.initializer)) &&
    nameOf((unwrapped(only.initializer) as TypeScript.CallExpression).expression) === 'require';
  return isRequired && others.length === 0 ? boundBy(only) : [];
}

/** Whether text that starts with a bracket here could be taken for the rest of the statement before. */
export function startsStatement(node: Node): boolean {
  let outer = node;
  while (
    !ts.isExpressionStatement(outer) &&
    outer.parent &&
    startOf(outer.parent) === startOf(node)
  )
    outer = outer.parent;
  return ts.isExpressionStatement(outer) && 'statements' in outer.parent;
}

/** A call written as `callee(…)`, with no spread: one whose arguments can stand in for it. */
export function plainArguments(call: CallNode, callee: Node): readonly Node[] | undefined {
  const isDirect = ts.isCallExpression(call) && unwrapped(call.expression) === callee;
  return isDirect && !call.arguments.some(ts.isSpreadElement) ? call.arguments : undefined;
}
