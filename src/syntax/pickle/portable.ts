// Works out the edits that make a function's text portable, so that it can be compiled by itself in
// another process.
import type TypeScript from 'typescript';
import { type Definition, hasBase } from '../functions.js';
import {
  hasModifier,
  isFunction,
  nameOf,
  skipOuterExpressions,
  startOf,
  textOf,
} from '../nodes.js';
import { type Node, ts } from '../parse.js';

/** Replaces the text from `start` up to `end`. Both are offsets in the whole script. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/**
 * The variables that pickle/compile.ts provides to portable text. Stored pickles contain these
 * names, so they cannot change.
 */
export const RESERVED_NAMES = {
  /** Its `on` is true while an instance is made without running the class's own code. */
  restoring: '__whereamiRestoring',
  /** A class's base, or an arrow function's `this`. */
  base: '__whereamiBase',
  /** Takes a function that evaluates text where the class's private names are in scope. */
  expose: '__whereamiExpose',
  /** The class itself, for text that is evaluated in that scope. */
  owner: '__whereamiOwner',
  /** Takes the place of the keyword in `import()`. */
  import: '__whereamiImport',
  /** A prefix: `__whereamiKey0` holds the value of the first computed key of a field. */
  key: '__whereamiKey',
  /** The `arguments` that an arrow function has captured from the function around it. */
  arguments: '__whereami_arguments',
} as const;

export interface PortableRewrite {
  readonly form: 'function' | 'arrow' | 'method' | 'class';
  readonly edits: readonly TextEdit[];
  /** The parts of the definition that remain after the edits. Only these can capture anything. */
  readonly kept: readonly Node[];
  /** The computed keys of instance fields. The one at index 0 becomes `__whereamiKey0`. */
  readonly fieldKeys: readonly Node[];
}

/**
 * The edits that turn a definition into text that can be compiled alone.
 *
 *     function add(a) {…}       becomes  function (a) {…}
 *     static async [key](a) {…} becomes  async method(a) {…}
 *     (a) => a + 1              stays as it is
 */
export function portableRewriteOf(definition: Definition): PortableRewrite {
  if (!isFunction(definition)) return classRewriteOf(definition);
  const kept = [...definition.parameters, definition.body!];
  if (ts.isArrowFunction(definition)) return { form: 'arrow', edits: [], kept, fieldKeys: [] };
  const isPlain = ts.isFunctionDeclaration(definition) || ts.isFunctionExpression(definition);
  // A declaration's name is a variable of the outer scope, and may have been reassigned. Dropping
  // the name makes the body capture that variable like any other.
  const name = ts.isFunctionExpression(definition) ? (nameOf(definition.name) ?? '') : '';
  const star = definition.asteriskToken ? '*' : '';
  const head =
    (hasModifier(definition, ts.SyntaxKind.AsyncKeyword) ? 'async ' : '') +
    (isPlain ? `function${star} ${name}` : `${star}method`);
  const edits = [{ start: startOf(definition), end: definition.parameters.pos - 1, text: head }];
  return { form: isPlain ? 'function' : 'method', edits, kept, fieldKeys: [] };
}

/**
 * Keeps only the constructor, the instance fields and the private members. Every other member is
 * stored as a property with its current value, so that no static initialiser or decorator runs a
 * second time.
 *
 *     class A extends mixin(B) { n = next(); static all = []; run() {} }
 *
 * becomes
 *
 *     class A extends __whereamiBase { n = __whereamiRestoring.on ? void 0 : (next()); ; ; }
 */
function classRewriteOf(definition: TypeScript.ClassLikeDeclaration): PortableRewrite {
  const isDerived = hasBase(definition);
  let heritage = '';
  if (isDerived) heritage = `extends ${RESERVED_NAMES.base} `;
  else if (definition.heritageClauses) heritage = 'extends null ';
  const edits: TextEdit[] = [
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
      if (ts.isComputedPropertyName(member.name)) {
        replace(member.name, `[${RESERVED_NAMES.key}${fieldKeys.length}]`);
        fieldKeys.push(member.name.expression);
      }
      if (member.initializer) kept.push(member.initializer);
      edits.push(...guardInitializer(member.initializer));
    } else if (isPrivate && isFunction(member)) kept.push(member);
    else replace(member, isPrivate ? `static ${nameOf(member.name)};` : ';');
  }
  if (privateNamesOf(definition).length > 0) {
    const text = `;static { const ${RESERVED_NAMES.owner} = this; ${RESERVED_NAMES.expose}(function () { return eval(arguments[0]); }); }`;
    edits.push({ start: definition.end - 1, end: definition.end - 1, text });
  }
  return { form: 'class', edits, kept, fieldKeys };
}

/**
 * Makes a constructor return at once while an instance is being restored. The parameters move into
 * an arrow function along with the body, since defaults and patterns run code too.
 * `constructor(a = f()) {…}` becomes:
 *
 *     constructor() {
 *       if (__whereamiRestoring.on) return this;
 *       return ((a = f()) => {…})(...arguments);
 *     }
 */
function guardConstructor(
  constructor: TypeScript.ConstructorDeclaration,
  isDerived: boolean,
): TextEdit[] {
  const { parameters, body } = constructor;
  const guard = `constructor() { if (${RESERVED_NAMES.restoring}.on) return ${isDerived ? 'super()' : 'this'}; return (`;
  // A class that was itself loaded from a pickle has the guard already.
  if (textOf(constructor).startsWith(guard)) return [];
  return [
    { start: startOf(constructor), end: parameters.pos - 1, text: guard },
    { start: body!.pos, end: body!.pos, text: ' =>' },
    { start: body!.end, end: body!.end, text: ')(...arguments); }' },
  ];
}

/** Makes a field's initialiser give `undefined` while an instance is being restored. */
function guardInitializer(initializer: Node | undefined): TextEdit[] {
  // A function needs no guard, since creating it runs no code, and a guard would cost it its name.
  if (
    !initializer ||
    isFunction(skipOuterExpressions(initializer)) ||
    textOf(initializer).startsWith(RESERVED_NAMES.restoring)
  )
    return [];
  const start = startOf(initializer);
  return [
    { start, end: start, text: `${RESERVED_NAMES.restoring}.on ? void 0 : (` },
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

/**
 * Applies edits, which must not overlap, to `text`, which begins at offset `start` of its script.
 */
export function applyEdits(text: string, start: number, edits: readonly TextEdit[]): string {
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

/**
 * Whether a definition is in a class or under a `'use strict'`. Being in a module is not checked.
 */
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
