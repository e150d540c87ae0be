// Works out how a function's running text can stand alone: what to cut from it, and what it captures.
import type TypeScript from 'typescript';
import { type Definition, hasBase } from '../functions.js';
import { hasModifier, isFunction, nameOf, startOf, textOf, unwrapped } from '../nodes.js';
import { type Node, ts } from '../parse.js';

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The names through which portable text reaches its loader. Part of the stored format. */
export const RESERVED = {
  /** Its `on` is true while an instance is made without running the class's own code. */
  restoring: '__whereamiRestoring',
  base: '__whereamiBase',
  /** Takes a function that evaluates text where the class's private names are in scope. */
  expose: '__whereamiExpose',
  /** In that scope, the class. */
  owner: '__whereamiOwner',
  import: '__whereamiImport',
  /** With a number after it, the value of a field's computed key. */
  key: '__whereamiKey',
  arguments: '__whereami_arguments',
} as const;

export interface Outline {
  readonly form: 'function' | 'arrow' | 'method' | 'class';
  readonly edits: readonly Edit[];
  /** The parts of the definition that stay, in which its free names stand. */
  readonly kept: readonly Node[];
  /** The computed keys of instance fields, in the order of their numbers. */
  readonly fieldKeys: readonly Node[];
}

export function outlineOf(definition: Definition): Outline {
  if (!isFunction(definition)) return classOutline(definition);
  const kept = [...definition.parameters, definition.body!];
  if (ts.isArrowFunction(definition)) return { form: 'arrow', edits: [], kept, fieldKeys: [] };
  const isPlain = ts.isFunctionDeclaration(definition) || ts.isFunctionExpression(definition);
  // A declaration's name is a variable of the scope around it, which may have been assigned since.
  const name = ts.isFunctionExpression(definition) ? (nameOf(definition.name) ?? '') : '';
  const star = definition.asteriskToken ? '*' : '';
  const head =
    (hasModifier(definition, ts.SyntaxKind.AsyncKeyword) ? 'async ' : '') +
    (isPlain ? `function${star} ${name}` : `${star}method`);
  const edits = [{ start: startOf(definition), end: definition.parameters.pos - 1, text: head }];
  return { form: isPlain ? 'function' : 'method', edits, kept, fieldKeys: [] };
}

/**
 * Only the constructor, the instance fields and the private members stay. All else travels as
 * properties, as it is now, so that no static initialiser or decorator runs a second time.
 */
function classOutline(definition: TypeScript.ClassLikeDeclaration): Outline {
  const isDerived = hasBase(definition);
  const heritage = isDerived
    ? `extends ${RESERVED.base} `
    : definition.heritageClauses
      ? 'extends null '
      : '';
  const edits: Edit[] = [
    {
      start: startOf(definition),
      end: definition.members.pos,
      text: `class ${nameOf(definition.name) ?? ''} ${heritage}{`,
    },
  ];
  const kept: Node[] = [];
  const fieldKeys: Node[] = [];
  const replace = (node: Node, text: string): void =>
    void edits.push({ start: startOf(node), end: node.end, text });
  for (const member of definition.members) {
    const isPrivate = member.name !== undefined && ts.isPrivateIdentifier(member.name);
    const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
    if (ts.isConstructorDeclaration(member)) {
      kept.push(member);
      edits.push(...guardConstructor(member, isDerived));
    } else if (ts.isPropertyDeclaration(member) && !isStatic) {
      if (ts.isComputedPropertyName(member.name))
        replace(member.name, `[${RESERVED.key}${fieldKeys.push(member.name.expression) - 1}]`);
      if (member.initializer) kept.push(member.initializer);
      edits.push(...guardInitializer(member.initializer));
    } else if (isPrivate && isFunction(member)) kept.push(member);
    else replace(member, isPrivate ? `static ${nameOf(member.name)};` : ';');
  }
  if (privateNamesOf(definition).length > 0) {
    const text = `;static { const ${RESERVED.owner} = this; ${RESERVED.expose}(function () { return eval(arguments[0]); }); }`;
    edits.push({ start: definition.end - 1, end: definition.end - 1, text });
  }
  return { form: 'class', edits, kept, fieldKeys };
}

/** The parameters move into an arrow too, since a default or a pattern is code as well. */
function guardConstructor(
  constructor: TypeScript.ConstructorDeclaration,
  isDerived: boolean,
): Edit[] {
  const { parameters, body } = constructor;
  const guard = `constructor() { if (${RESERVED.restoring}.on) return ${isDerived ? 'super()' : 'this'}; return (`;
  if (textOf(constructor).startsWith(guard)) return [];
  return [
    { start: startOf(constructor), end: parameters.pos - 1, text: guard },
    { start: body!.pos, end: body!.pos, text: ' =>' },
    { start: body!.end, end: body!.end, text: ')(...arguments); }' },
  ];
}

function guardInitializer(initializer: Node | undefined): Edit[] {
  // Making a function runs nothing, and behind a guard it would lose its name.
  if (
    !initializer ||
    isFunction(unwrapped(initializer)) ||
    textOf(initializer).startsWith(RESERVED.restoring)
  )
    return [];
  const start = startOf(initializer);
  return [
    { start, end: start, text: `${RESERVED.restoring}.on ? void 0 : (` },
    { start: initializer.end, end: initializer.end, text: ')' },
  ];
}

export interface PrivateName {
  readonly name: string;
  readonly isStatic: boolean;
  readonly isField: boolean;
}

export function privateNamesOf(definition: Node): PrivateName[] {
  if (!ts.isClassLike(definition)) return [];
  return definition.members
    .filter(({ name }) => name && ts.isPrivateIdentifier(name))
    .map((member) => ({
      name: nameOf(member.name)!,
      isStatic: hasModifier(member, ts.SyntaxKind.StaticKeyword),
      isField: ts.isPropertyDeclaration(member),
    }));
}

/** The text of a definition after edits that don't overlap. */
export function editedText(text: string, start: number, edits: readonly Edit[]): string {
  let result = '';
  let offset = 0;
  for (const edit of edits.toSorted(
    (left, right) => left.start - right.start || left.end - right.end,
  )) {
    result += text.slice(offset, edit.start - start) + edit.text;
    offset = edit.end - start;
  }
  return result + text.slice(offset);
}

export function isStrict(definition: Node): boolean {
  for (let node: Node | undefined = definition; node; node = node.parent) {
    const body = isFunction(node) ? node.body : node;
    const statements =
      body && (ts.isSourceFile(body) || (body !== node && ts.isBlock(body))) ? body.statements : [];
    const end = statements.findIndex(
      (statement) =>
        !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
    );
    const directives = statements.slice(0, end < 0 ? undefined : end);
    if (
      ts.isClassLike(node) ||
      directives.some((directive) => /^(['"])use strict\1/.test(textOf(directive)))
    )
      return true;
  }
  return false;
}
