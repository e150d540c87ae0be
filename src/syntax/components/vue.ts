import {
  closeScope,
  closeScopesFrom,
  emptyOutline,
  enclosed,
  openScope,
  type Outline,
  type Piece,
  type Span,
} from './outline.js';
import {
  type Attribute,
  attributeValue,
  find,
  matchAt,
  readEndTag,
  readRawContent,
  readStartTag,
  skipElement,
  skipHtmlComment,
  type StartTag,
} from './scan.js';
import { addScript, isForeignTemplate } from './scripts.js';

const ENTITIES: Readonly<Record<string, string>> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&apos;': "'",
  '&#39;': "'",
};
/** `(item, index) in items`, with the names and the list as groups. */
const LOOP = /^\s*(?:\(([^]*?)\)|([^]*?))\s+(?:in|of)\s+([^]*)$/d;

export function outlineOfVue(text: string): Outline {
  const outline = emptyOutline('js');
  let hasSetup = false;
  for (let offset = find('<', text, 0); offset < text.length; offset = find('<', text, offset)) {
    const tag = readStartTag(text, offset);
    if (!tag) {
      offset = Math.max(offset + 1, skipHtmlComment(text, offset));
    } else if (tag.name === 'template' && !isForeignTemplate(text, tag)) {
      offset = readTemplate(outline, text, tag);
    } else {
      const isSetup = attributeValue(text, tag, 'setup') !== undefined;
      if (tag.name === 'script') addScript(outline, text, tag, isSetup);
      hasSetup ||= tag.name === 'script' && isSetup;
      offset = readRawContent(text, tag).end;
    }
  }
  if (hasSetup) return outline;
  // Without `<script setup>`, a name in the template is a property of the component instance.
  const expressions = outline.expressions.map((each) => ({ ...each, isEditable: false }));
  return { ...outline, expressions };
}

/** Returns the end of the template. */
function readTemplate(outline: Outline, text: string, template: StartTag): number {
  let offset = readElementStart(outline, text, template);
  while (outline.open.length > 0) {
    // A `<` in these two elements is text.
    const isInText = /^(?:textarea|title)$/.test(outline.open.at(-1)!);
    const start = matchAt(
      isInText ? /\{\{|<\/(?:textarea|title)/g : /\{\{|</g,
      text,
      offset,
    )?.index;
    if (start === undefined) break;
    const [tag, endTag] = [readStartTag(text, start), readEndTag(text, start)];
    if (tag) {
      offset = readElementStart(outline, text, tag);
    } else if (endTag) {
      offset = endTag.end;
      closeScope(outline, endTag.name, offset);
    } else if (text[start] === '{') {
      offset = find('}}', text, start);
      addCode(outline, text, ['[', '];'], { start: start + 2, end: offset }, true);
    } else {
      offset = Math.max(start + 1, skipHtmlComment(text, start));
    }
  }
  closeScopesFrom(outline, 0, text.length);
  return offset;
}

/** Returns the offset from which to read on, which is past any content that holds no code. */
function readElementStart(outline: Outline, text: string, tag: StartTag): number {
  if (tag.name === 'script' || tag.name === 'style') return readRawContent(text, tag).end;
  if (attributeValue(text, tag, 'v-pre') !== undefined) return skipElement(text, tag);
  openScope(outline, tag.name, tag.start);
  for (const attribute of tag.attributes) addDirective(outline, text, attribute);
  if (tag.isEmpty) closeScope(outline, tag.name, tag.end);
  return tag.end;
}

/**
 * The names of `v-for` and `v-slot` are declared for the whole element. That is a little more than
 * their scope, so a call of the outer name beside them is at worst left alone.
 */
function addDirective(outline: Outline, text: string, { name, value, isQuoted }: Attribute): void {
  const code = text.slice(value.start, value.end);
  if (!/^(?:v-|[:@#.])/.test(name) || code.trim() === '') return;
  const add = (before: string, after: string, [start, end] = [0, code.length]): void => {
    const span = { start: value.start + start, end: value.start + end };
    addCode(outline, text, [before, after], span, isQuoted);
  };
  const loop = name === 'v-for' ? LOOP.exec(code)?.indices : undefined;
  if (loop) {
    add('let [', '];', loop[1] ?? loop[2]);
    add('[', '];', loop[3]);
  } else if (/^(?:#|v-slot\b)/.test(name)) {
    add('let ', ';');
  } else if (/^(?:@|v-on:)/.test(name) && code.includes(';')) {
    add('{', '}');
  } else {
    add('[', '];');
  }
}

/** Vue decodes character references before it reads an expression. */
function addCode(
  outline: Outline,
  text: string,
  [before, after]: [string, string],
  span: Span,
  isEditable: boolean,
): void {
  const code: Piece[] = [];
  let start = span.start;
  for (const { 0: entity, index } of text.slice(span.start, span.end).matchAll(/&#?\w+;/g)) {
    if (!Object.hasOwn(ENTITIES, entity)) continue;
    const at = span.start + index;
    code.push({ start, end: at }, { start: at, end: at + entity.length, text: ENTITIES[entity] });
    start = at + entity.length;
  }
  outline.markup.push(...enclosed(before, span, after, [...code, { start, end: span.end }]));
  outline.expressions.push({ ...span, isEditable });
}
