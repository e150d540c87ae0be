// Every position has a colon. `indexOf` finds colons several times faster than a pattern can scan a
// log, so a pattern is run only from the first colon that is not plainly something else.

const code = (character: string): number => character.charCodeAt(0);
const [ZERO, NINE, COLON, SPACE] = [code('0'), code('9'), code(':'), code(' ')];
const [ESCAPE, BACKSLASH, QUOTE, LETTER_T] = [code('\x1b'), code('\\'), code('"'), code('T')];
const BRACKET = code('[');
/** The most characters that a pattern may match before its first colon, as in `.mjs:1`. */
const LONGEST_LEAD = 8;

/** The offset after the next match of a global `pattern` for positions, or -1 if there is none. */
export function searchPosition(pattern: RegExp, text: string, from: number): number {
  const colon = nextCandidate(text, from);
  if (colon < 0) return -1;
  pattern.lastIndex = Math.max(from, colon - LONGEST_LEAD);
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** The next colon before a digit or a colour code that is not in a time of day or after a JSON key. */
function nextCandidate(text: string, from: number): number {
  for (let colon = text.indexOf(':', from); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    const next = text.charCodeAt(colon + 1);
    if (next === ESCAPE || next === BACKSLASH) return colon;
    if (!isDigit(next) || text.charCodeAt(colon - 1) === QUOTE) continue;
    if (!isTimeOfDay(text, colon)) return colon;
    colon += 3;
  }
  return -1;
}

/** Whether this is the first colon of a time such as ` 10:15:30`, `T10:15:30` or `[10:15:30`. */
function isTimeOfDay(text: string, colon: number): boolean {
  const before = colon < 3 ? SPACE : text.charCodeAt(colon - 3);
  return (
    (before <= SPACE || before === LETTER_T || before === BRACKET) &&
    isDigit(text.charCodeAt(colon - 2)) &&
    isDigit(text.charCodeAt(colon - 1)) &&
    isDigit(text.charCodeAt(colon + 2)) &&
    text.charCodeAt(colon + 3) === COLON &&
    text.charCodeAt(colon + 6) !== COLON
  );
}

function isDigit(character: number): boolean {
  return character >= ZERO && character <= NINE;
}
