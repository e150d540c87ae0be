// The outer JSON object of a pickle: the format's name and version, and the graph's signature.
import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { WhereamiError } from '../shared/errors.js';
import type { Graph } from './format.js';
import type { SigningKey } from './options.js';

const FORMAT_NAME = 'whereami-ts/pickle';
const FORMAT_VERSION = 1;
const MAX_PICKLE_LENGTH = 256 * 1024 * 1024;
/** Matches text exactly as `writeEnvelope` wrote it, whose graph can be verified before parsing. */
const ENVELOPE_START =
  /^\{"format":"whereami-ts\/pickle","version":1,"signature":"([\w-]+:[\da-f]{64})","graph":/;

export function writeEnvelope(graph: Graph, key: SigningKey | undefined): string {
  const body = stringifyGraph(graph);
  return `{"format":"${FORMAT_NAME}","version":${FORMAT_VERSION},"signature":"${signBody(body, key)}","graph":${body}}`;
}

/**
 * Verifies the signature and returns the graph. Without a key, a checksum detects damage but not
 * forgery, and the signature of a signed text is not checked.
 */
export function readEnvelope(text: string, key: SigningKey | undefined): Graph {
  if (text.length > MAX_PICKLE_LENGTH) throw pickleTooLarge();
  const head = ENVELOPE_START.exec(text);
  const { signature, body } =
    head && text.endsWith(']}}')
      ? { signature: head[1]!, body: text.slice(head[0].length, -1) }
      : splitReformatted(text);
  const isSigned = signature.startsWith('hmac-');
  if (key !== undefined && !isSigned)
    throw new WhereamiError(
      'UNTRUSTED_PICKLE',
      'The text is not signed',
      'Pass the same key to dumps',
    );
  const canVerify = key !== undefined || !isSigned;
  if (canVerify && !isSameSignature(signature, signBody(body, key))) {
    if (key === undefined) throw invalidPickle('it has been altered');
    throw new WhereamiError(
      'UNTRUSTED_PICKLE',
      'The signature does not match: the text was altered, or signed with another key',
      'Use the key that dumps was given',
    );
  }
  return parsePickleJson(body) as Graph;
}

/** Recovers the signed body from text that was indented or rewritten by another JSON library. */
function splitReformatted(text: string): { signature: string; body: string } {
  const { format, version, signature, graph } = (parsePickleJson(text) ?? {}) as Record<
    string,
    unknown
  >;
  if (format !== FORMAT_NAME) throw invalidPickle('it did not come from dumps');
  if (version !== FORMAT_VERSION) {
    const cause = `The text has format version ${Number(version)}, and this release reads version ${FORMAT_VERSION}`;
    throw new WhereamiError('INVALID_PICKLE', cause, 'Upgrade whereami-ts here');
  }
  if (typeof signature !== 'string' || !graph) throw invalidPickle('a part of it is missing');
  return { signature, body: stringifyGraph(graph) };
}

function signBody(body: string, key: SigningKey | undefined): string {
  const hash = key === undefined ? createHash('sha256') : createHmac('sha256', key);
  const digest = hash.update(`${FORMAT_NAME} ${FORMAT_VERSION}\n`).update(body).digest('hex');
  return key === undefined ? `sha256:${digest}` : `hmac-sha256:${digest}`;
}

/** Compares in constant time, so that timing reveals nothing about the expected signature. */
function isSameSignature(given: string, expected: string): boolean {
  const givenBytes = Buffer.from(given);
  const expectedBytes = Buffer.from(expected);
  return givenBytes.length === expectedBytes.length && timingSafeEqual(givenBytes, expectedBytes);
}

function stringifyGraph(graph: unknown): string {
  try {
    const text = JSON.stringify(graph);
    // The margin leaves room for the rest of the envelope.
    if (text.length < MAX_PICKLE_LENGTH - 200) return text;
  } catch {
    // It is longer than a string can be, or nested more deeply than any pickle.
  }
  throw pickleTooLarge();
}

function parsePickleJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalidPickle('it is truncated, or is not JSON');
  }
}

export function invalidPickle(reason: string): WhereamiError {
  return new WhereamiError(
    'INVALID_PICKLE',
    `The text cannot be loaded: ${reason}`,
    'Pass the whole text that dumps gave, unchanged',
  );
}

function pickleTooLarge(): WhereamiError {
  return new WhereamiError(
    'INVALID_PICKLE',
    `A pickle is limited to ${MAX_PICKLE_LENGTH} characters`,
    'Send the data in parts',
  );
}
