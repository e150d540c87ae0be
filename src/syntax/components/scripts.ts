import type { Outline } from './outline.js';
import { attributeValue, readRawContent, type StartTag } from './scan.js';

const LANGUAGES = new Map([
  ['js', 'js'],
  ['jsx', 'js'],
  ['javascript', 'js'],
  ['ts', 'ts'],
  ['typescript', 'ts'],
  ['tsx', 'tsx'],
]);

/**
 * Adds a top-level `<script>` of a Vue or Svelte file, unless it is in another language. The one
 * that runs for each instance goes last, so that its names hide those of the module's script.
 */
export function addScript(
  outline: Outline,
  text: string,
  tag: StartTag,
  isInstance: boolean,
): void {
  const language = LANGUAGES.get(attributeValue(text, tag, 'lang') ?? 'js');
  if (language === undefined) return;
  if (language !== 'js') outline.language = language;
  outline.scripts.splice(
    isInstance ? outline.scripts.length : 0,
    0,
    readRawContent(text, tag).content,
  );
}

/** Whether an element is a `<template>` in a language such as Pug. */
export function isForeignTemplate(text: string, tag: StartTag): boolean {
  return tag.name === 'template' && (attributeValue(text, tag, 'lang') || 'html') !== 'html';
}
