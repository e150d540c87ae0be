import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { WhereamiError } from '../shared/errors.js';
import type { Graph } from './format.js';
import type { Key } from './options.js';

const FORMAT = 'whereami-ts/pickle';
const VERSION = 1;
const LONGEST_TEXT = 256 * 1024 * 1024;
const HEAD =
  /^\{"format":"whereami-ts\/pickle","version":1,"signature":"([\w-]+:[\da-f]{64})","graph":/;

export function seal(graph: Graph, key: Key | undefined): string {
  const body = stringify(graph);
  return `{"format":"${FORMAT}","version":${VERSION},"signature":"${signatureOf(body, key)}","graph":${body}}`;
}

/** Checks the signature before anything is built. Without a key, only damage is noticed. */
export function unseal(text: string, key: Key | undefined): Graph {
  if (text.length > LONGEST_TEXT) throw tooLarge();
  const head = HEAD.exec(text);
  const { signature, body } =
    head && text.endsWith(']}}')
      ? { signature: head[1]!, body: text.slice(head[0].length, -1) }
      : reformatted(text);
  const isSigned = signature.startsWith('hmac-');
  if (key !== undefined && !isSigned)
    throw new WhereamiError(
      'UNTRUSTED_PICKLE',
      'The text is not signed',
      'Pass the same key to dumps',
    );
  const [given, expected] = [signature, signatureOf(body, key)].map((each) =>
    Buffer.from(each),
  ) as [Buffer, Buffer];
  if (
    (key !== undefined || !isSigned) &&
    !(given.length === expected.length && timingSafeEqual(given, expected))
  ) {
    if (key === undefined) throw damaged('it has been altered');
    throw new WhereamiError(
      'UNTRUSTED_PICKLE',
      'The signature does not match: the text was altered, or signed with another key',
      'Use the key that dumps was given',
    );
  }
  return parse(body) as Graph;
}

/** For text that has been indented, or has passed through another JSON library. */
function reformatted(text: string): { signature: string; body: string } {
  const { format, version, signature, graph } = (parse(text) ?? {}) as Record<string, unknown>;
  if (format !== FORMAT) throw damaged('it did not come from dumps');
  if (version !== VERSION) {
    const cause = `The text has format version ${Number(version)}, and this release reads version ${VERSION}`;
    throw new WhereamiError('INVALID_PICKLE', cause, 'Upgrade whereami-ts here');
  }
  if (typeof signature !== 'string' || !graph) throw damaged('a part of it is missing');
  return { signature, body: stringify(graph) };
}

function signatureOf(body: string, key: Key | undefined): string {
  const hash = key === undefined ? createHash('sha256') : createHmac('sha256', key);
  return `${key === undefined ? '' : 'hmac-'}sha256:${hash.update(`${FORMAT} ${VERSION}\n`).update(body).digest('hex')}`;
}

function stringify(graph: unknown): string {
  try {
    const text = JSON.stringify(graph);
    if (text.length < LONGEST_TEXT - 200) return text;
  } catch {
    // It is longer than a string can be, or nested more deeply than any pickle.
  }
  throw tooLarge();
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged('it is truncated, or is not JSON');
  }
}

export function damaged(why: string): WhereamiError {
  return new WhereamiError(
    'INVALID_PICKLE',
    `The text cannot be loaded: ${why}`,
    'Pass the whole text that dumps gave, unchanged',
  );
}

function tooLarge(): WhereamiError {
  return new WhereamiError(
    'INVALID_PICKLE',
    `A pickle is limited to ${LONGEST_TEXT} characters`,
    'Send the data in parts',
  );
}
