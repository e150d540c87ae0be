// Reads the call at an engine's position in compiled code, and compares it with calls in the source.
// Only the call's own text is parsed, since the file around it may be a bundle of megabytes.
import { primitiveOf } from './arguments.js';
import { type CallNode, isCall } from './find-call.js';
import { nameOf, startOf, walk } from './nodes.js';
import { type Node, parse, ts } from './parse.js';
import { hasSameArguments } from './same-call.js';

export interface RunningCall {
  readonly node: CallNode;
  /** Added to an offset in `node`, it gives the offset in the compiled text. */
  readonly base: number;
  /** The last name before the arguments: `debug` in `(0, lib.debug)(a)`. */
  readonly calleeName: string | undefined;
}

/** A name or a literal in an argument. */
export interface ArgumentToken {
  /** `undefined` in running code where a compiler may have put it in the place of anything. */
  readonly text: string | undefined;
  readonly offset: number;
  readonly isName: boolean;
  /** `text` is not what the running code says, but what stood there before it was minified. */
  readonly isReplaced?: boolean;
}

/** What may lie between an engine's position and the opening parenthesis of the arguments. */
const REST_OF_CALLEE = /(?:[\w$#.\s)\]'"\u0080-\uffff]|\?\.)*\(/y;
const LAST_NAME = /([\w$#\u0080-\uffff]+)[\s)\]'"?.]*$/;
const BOUND_SITE = /\.bind\(\{\s*"?\$whereami(?:(?!\}\))[^])*\}\)$/;
const LONGEST_CALLEE = 2000;
/** `await` and `yield` parse in this function. */
const WRAPPER = 'async function* f() { ';
const FIRST_SLICE = 500;

/** `undefined` if no call is at the offset, as for a getter or an `await`. */
export function parseRunningCall(text: string, offset: number): RunningCall | undefined {
  const isNew = /^new\b/.test(text.slice(offset, offset + 4));
  REST_OF_CALLEE.lastIndex = offset;
  if (!isNew && !REST_OF_CALLEE.test(text)) return undefined;
  const start = isNew ? offset : REST_OF_CALLEE.lastIndex - 1;
  const head = isNew ? WRAPPER : `${WRAPPER}f`;
  for (let length = FIRST_SLICE; ; length *= 4) {
    const slice = head + text.slice(start, start + length);
    const node = firstCall(parse({ file: 'running.js', text: slice }));
    if (node && node.end >= slice.length && start + length < text.length) continue;
    const calleeName = isNew ? undefined : nameBefore(text, start);
    return node && { node, base: start - head.length, calleeName };
  }
}

/** The name that a callee ends with, apart from the `.bind({ … })` that the plugin adds to it. */
function nameBefore(text: string, calleeEnd: number): string | undefined {
  const before = text.slice(Math.max(0, calleeEnd - LONGEST_CALLEE), calleeEnd);
  return LAST_NAME.exec(before.replace(BOUND_SITE, '').slice(-100))?.[1];
}

/** The innermost call that starts the wrapper's body: `f(a)` in `f(a).b(c)`. */
function firstCall(tree: Node): CallNode | undefined {
  let first: CallNode | undefined;
  walk(tree, (node) => {
    if (node.pos > WRAPPER.length) return false;
    if (isCall(node) && startOf(node) === WRAPPER.length) first = node;
    return true;
  });
  return first;
}

/** The names and literals of each argument, in order, without those in types. */
export function argumentTokens(call: CallNode): ArgumentToken[][] {
  return (call.arguments ?? []).map((argument) => {
    const tokens: ArgumentToken[] = [];
    walk(argument, (node) => {
      const isName = ts.isMemberName(node);
      const literal = isName ? undefined : primitiveOf(node);
      if (!isName && !literal)
        return !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
      const text = isName ? nameOf(node) : String(literal!.value);
      tokens.push({ text, offset: startOf(node), isName });
      return false;
    });
    return tokens;
  });
}

/**
 * How closely a source call resembles the running one, whose tokens are given. Against the running
 * `debug($.get(a) + 1)`, the source `debug(a + 1)` scores 1 and `debug(b)` scores 0.
 *
 * - 3: the arguments have the same syntax.
 * - 2: they have the same names and literals.
 * - 1: the running arguments have those and more, as when a compiler wraps a variable.
 * - 0: none of these.
 */
export function resemblance(
  running: CallNode,
  tokens: readonly (readonly ArgumentToken[])[],
  source: CallNode,
): number {
  if ((source.arguments?.length ?? 0) !== tokens.length) return 0;
  const isAsWritten = tokens.flat().every(({ isReplaced }) => !isReplaced);
  if (isAsWritten && hasSameArguments(running, source)) return 3;
  const written = argumentTokens(source);
  if (!written.every((argument, index) => isSubsequence(argument, tokens[index]!))) return 0;
  return written.some((argument, index) => argument.length < tokens[index]!.length) ? 1 : 2;
}

function isSubsequence(
  written: readonly ArgumentToken[],
  running: readonly ArgumentToken[],
): boolean {
  if (written.length === 0) return running.length === 0;
  let matched = 0;
  for (const token of running) {
    if (matched < written.length && isSameToken(written[matched]!, token)) matched++;
  }
  return matched === written.length;
}

/** A bundler keeps names apart with a suffix, as in `item$1`. */
function isSameToken(written: ArgumentToken, { text }: ArgumentToken): boolean {
  return text === undefined || text === written.text || text.replace(/\$\d+$/, '') === written.text;
}
