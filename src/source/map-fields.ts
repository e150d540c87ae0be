// Checks that the fields of a source map's JSON have the types that ECMA-426 requires.
import type { Position } from '../shared/position.js';

export type MapJson = Readonly<Record<string, unknown>>;

/** One part of an index map. The line and column of its offset start at 0. */
export interface MapSection {
  readonly offset: Position;
  readonly map: MapJson;
}

/** Names a problem with the required fields, without which a map can't be read at all. */
export function requiredFieldViolation(json: MapJson | null): string | undefined {
  if (json?.['version'] !== 3) return 'it is not a version 3 source map';
  if (Array.isArray(json['sections'])) return undefined;
  if ('sections' in json) return 'its "sections" are not a list';
  if (typeof json['mappings'] !== 'string') return 'it has no "mappings" text';
  if (!Array.isArray(json['sources'])) return 'it has no "sources" list';
  if (/[^A-Za-z\d+/,;]/.test(json['mappings'])) return 'its "mappings" are damaged';
  return undefined;
}

/**
 * Names the first problem with the other fields of a map that passed `requiredFieldViolation`. An
 * optional field that is `null` counts as absent, since many tools write it that way.
 */
export function fieldViolation(json: MapJson): string | undefined {
  if (!isTextOrNull(json['file'] ?? null)) return 'its "file" is not a string';
  if (Array.isArray(json['sections'])) {
    if ((json['mappings'] ?? null) !== null) return 'it has both "sections" and "mappings"';
    for (const section of json['sections']) {
      const violation = sectionViolation(section);
      if (violation !== undefined) return violation;
    }
    return undefined;
  }
  const sources = json['sources'] as unknown[];
  const isSourceIndex = (value: unknown): boolean => isIndex(value) && value < sources.length;
  if (!isTextOrNull(json['sourceRoot'] ?? null)) return 'its "sourceRoot" is not a string';
  if (!sources.every(isTextOrNull)) return 'its "sources" are not a list of strings';
  if (!isOptionalList(json['sourcesContent'], isTextOrNull))
    return 'its "sourcesContent" is not a list of strings';
  if (!isOptionalList(json['names'], (name) => typeof name === 'string'))
    return 'its "names" are not a list of strings';
  if (!isOptionalList(json['ignoreList'], isSourceIndex))
    return 'its "ignoreList" is not a list of indexes into "sources"';
  return undefined;
}

function sectionViolation(section: unknown): string | undefined {
  const { offset, map }: MapJson = isJsonObject(section) ? section : {};
  if (!isJsonObject(offset) || !isIndex(offset['line']) || !isIndex(offset['column']))
    return 'a section has no "offset" with a line and a column';
  if (!isJsonObject(map)) return 'a section has no "map" object';
  const violation = requiredFieldViolation(map) ?? fieldViolation(map);
  return violation && `in the map of a section, ${violation}`;
}

function isJsonObject(value: unknown): value is MapJson {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isTextOrNull(value: unknown): boolean {
  return value === null || typeof value === 'string';
}

function isIndex(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isOptionalList(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.every(isItem));
}
