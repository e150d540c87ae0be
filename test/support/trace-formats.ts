// Writes a known trace in each format that the command reads, for property tests.
import fc from 'fast-check';

const frame = fc.record({
  function: fc.option(fc.constantFrom('s', 'e.total', 'new Cart', 'Object.f [as run]', '$_1'), {
    freq: 4,
  }),
  file: fc.constantFrom(
    'https://x.test/assets/app.js',
    'https://x.test:8443/app.js?v=2',
    'file:///srv/shop/dist/main.mjs',
  ),
  line: fc.integer({ min: 1, max: 3000 }),
  column: fc.integer({ min: 1, max: 90_000 }),
});

/** `{ message, frames }`, where each frame has the fields of a parsed frame's `generated`. */
export const knownTrace = fc.record({
  message: fc.constantFrom(
    "TypeError: Cannot read properties of undefined (reading 'cents')",
    'RangeError: 3 is too many, said "the shop"',
    'Error: boom',
  ),
  frames: fc.array(frame, { minLength: 1, maxLength: 6 }),
});

const place = ({ file, line, column }) => `${file}:${line}:${column}`;
const call = (frame) => (frame.function ? `${frame.function} (${place(frame)})` : place(frame));
const atSign = (frame) => `${frame.function ?? ''}@${place(frame)}`;
const named = (name) => (frame) => ({ ...frame, function: frame.function ?? name });
const EXCERPT = [
  '    > 4 |   return item.cost.cents;',
  '        |                    ^',
  '      5 | }',
];

/** A format with the message on the first line. `keep` gives what its line keeps of a frame. */
const eachFrame = (writeFrame, keep = (frame) => frame) => ({
  lines: ({ message, frames }) => [message, ...frames.map(keep).map(writeFrame)],
  frames: ({ frames }) => frames.map(keep),
});
const whole = (lines) => ({ lines, frames: ({ frames }) => frames });

/**
 * For each format, `lines(trace)` writes a trace, and `frames(trace)` is what must be read back from
 * those lines, together with the trace's message.
 */
export const TRACE_FORMATS = {
  V8: eachFrame((frame) => `    at ${call(frame)}`),
  Firefox: eachFrame(atSign),
  Safari: eachFrame((frame) => (frame.function ? atSign(frame) : place(frame))),
  Hermes: eachFrame(
    (frame) => `    at ${frame.function} (address at ${place(frame)})`,
    named('anonymous'),
  ),
  Datadog: eachFrame((frame) => `  at ${frame.function ?? '<anonymous>'} @ ${place(frame)}`),
  Karma: eachFrame(
    (frame) => `\t    at ${call({ ...frame, file: `webpack:///src/a.ts:3:4 <- ${frame.file}` })}`,
  ),
  'Karma with Firefox': eachFrame(
    (frame) => `\t${frame.function}@webpack:///src/a.ts:3:4 <- ${place(frame)}`,
    (frame) => ({ ...frame, function: 'total/<' }),
  ),
  "Chrome's console": eachFrame(
    ({ function: name, file, line }) => `${name} @ ${file}:${line}`,
    (frame) => ({ ...named('(anonymous)')(frame), column: null }),
  ),
  "Safari's console": eachFrame((frame) => `\t${call(frame)}`, named('(anonymous function)')),
  "Firefox's console": eachFrame(
    ({ function: name, file, line }) => `    ${name} ${file}:${line}`,
    (frame) => ({ ...named('<anonymous>')(frame), column: null }),
  ),
  'React 16': eachFrame(
    ({ function: name, file, line }) => `    in ${name} (at ${file}:${line})`,
    (frame) => ({ ...frame, function: 'Connect(Cart)', column: null }),
  ),
  'React Native on Android': eachFrame(
    ({ function: name, line, column }) => `${name}@${line}:${column}`,
    (frame) => ({ ...frame, function: frame.function ? 'total' : '<unknown>', file: null }),
  ),
  Vitest: whole(({ message, frames }) => {
    const [first, ...rest] = frames.map((frame) =>
      [' ❯', frame.function, place(frame)].filter(Boolean).join(' '),
    );
    return [
      ' FAIL  cart.test.ts > totals',
      message,
      first,
      '      4| run();',
      '       | ^',
      ...rest,
    ];
  }),
  Jest: whole(({ message, frames }) => [
    '  ● totals',
    '',
    `    ${message}`,
    '',
    ...EXCERPT,
    '',
    ...frames.map((frame) => `      at ${call(frame)}`),
  ]),
  Playwright: whole(({ message, frames }) => [
    `    ${message}`,
    '',
    '       at ../src/price.ts:4',
    '',
    ...EXCERPT,
    ...frames.map((frame) => `        at ${call(frame)}`),
  ]),
  TAP: whole(({ message, frames }) => [
    'not ok 1 - totals',
    '  ---',
    `  error: ${JSON.stringify(message.slice(message.indexOf(': ') + 2))}`,
    `  name: '${message.slice(0, message.indexOf(': '))}'`,
    '  stack: |-',
    ...frames.map((frame) => `    ${call(frame)}`),
    '  ...',
  ]),
};
