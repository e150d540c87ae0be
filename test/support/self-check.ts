// Generated programs that check themselves. Each `debug` call passes a value that spells its own
// label, line and function, as `'box.k3|12|f1'`, so any printed line shows whether it is right.
import fc from 'fast-check';

const CALL_MARK = (id) => `\u0001${id}\u0001`;
const LINE_MARK = (id) => `\u0002${id}\u0002`;

/** Each gives the label of value `n`, and the declaration that makes the label hold `value`. */
const FORMS = [
  (n, value) => [`v${n}`, `const v${n} = ${value};`],
  (n, value) => [`w${n}`, `const w${n} = same(${value});`],
  (n, value) => [`item${n}`, `let item${n} = same(${value});`],
  (n, value) => [`box${n}.key`, `const box${n} = same({ key: ${value} });`],
  (n, value) => [`list${n}[0]`, `const list${n} = same([${value}]);`],
  (n, value) => [`same(x${n})`, `const x${n} = same(${value});`],
  (n, value) => [`y${n} + empty`, `const y${n} = same(${value});`],
];

/** Each puts a call in a statement, and says whether that makes an anonymous function around it. */
const STATEMENTS = [
  [(call) => `${call};`],
  [(call) => `${call};`],
  [(call) => `${call};`],
  [(call) => `same(${call});`],
  [(call) => `if (same(true)) { ${call}; }`],
  [(call) => `same([1]).forEach(() => { ${call}; });`, true],
];

const call = fc.record({
  forms: fc.array(fc.constantFrom(...FORMS), { minLength: 1, maxLength: 2 }),
  statement: fc.constantFrom(...STATEMENTS),
  isSplit: fc.integer({ min: 0, max: 7 }).map((n) => n === 0),
});
const line = fc.record({
  indent: fc.constantFrom('', '', '', '  ', '    ', '\t'),
  calls: fc.array(call, { minLength: 1, maxLength: 4 }),
});

/**
 * Statements in plain JavaScript that call `debug`, which the file around them must import. Put them
 * anywhere in a file, and pass the whole file through `withLineNumbers`. `outer` is the name of the
 * function that they are put in. With `isRegular`, every line has the same shape and width, so that
 * a map which is off by a line still leads exactly to a call.
 */
export function selfCheckCode(seed, { lines = 12, outer = '<module>', isRegular = false } = {}) {
  const regular = {
    indent: '',
    calls: Array(2).fill({ forms: [FORMS[1]], statement: STATEMENTS[0] }),
  };
  const rows = isRegular ? Array(lines).fill(regular) : fc.sample(line, { seed, numRuns: lines });
  const declarations = [
    'const same = (value) => Object.values({ value })[0];',
    "const empty = same('');",
  ];
  let [next, count] = [100, 0];

  function statementText({ forms, statement: [wrap, isAnonymous], isSplit }, name) {
    const id = count++;
    const anonymous = name.startsWith('<') ? '<anonymous>' : `${name}.<anonymous>`;
    const labels = forms.map((form) => {
      const [label] = form(next, '');
      const value = `'${label}|${LINE_MARK(id)}|${isAnonymous ? anonymous : name}'`;
      declarations.push(form(next++, value)[1]);
      return label;
    });
    return wrap(`${CALL_MARK(id)}debug(${isSplit ? '\n' : ''}${labels.join(', ')})`);
  }

  const body = rows.map(({ indent, calls }, index) => {
    const name = !isRegular && index % 4 === 3 ? `part${index}` : undefined;
    const text = indent + calls.map((each) => statementText(each, name ?? outer)).join(' ');
    return name ? `function ${name}() {\n${text}\n}\nsame(${name})();` : text;
  });
  return { code: [...declarations, ...body].join('\n'), count };
}

/** Fills in the line of each call. A file may hold the code of only one `selfCheckCode`. */
export function withLineNumbers(text) {
  const lineOfCall = (id) => text.slice(0, text.indexOf(CALL_MARK(id))).split('\n').length;
  /* oxlint-disable no-control-regex -- the marks are control characters */
  return text
    .replace(/\u0002(\d+)\u0002/g, (_, id) => lineOfCall(id))
    .replace(/\u0001\d+\u0001/g, '');
  /* oxlint-enable no-control-regex */
}

/**
 * Sorts the calls that `output` shows, in the `line` or `block` layout, into right, unknown and
 * wrong. A call is wrong if any part that it states is false, and unknown if it leaves one out. Calls
 * that are not of a self-checking program are passed over.
 */
export function checkOutput(output, file) {
  const result = { right: 0, unknown: [], wrong: [] };
  for (const report of output.split('debug info at ').slice(1)) {
    const [place, name, ...rest] = report.split(/ \/ |\r?\n/).map((part) => part.trim());
    const rows = rest.map((row) => /^(.*?) = '(.*)\|(\d+)\|(.*)'/.exec(row)).filter(Boolean);
    if (rows.length === 0) continue;
    const [, shownFile, shownLine] = /^(.*?)(?::(\d+))?$/.exec(place);
    // A line of a compiled file is true only of that file, and comes with no label.
    const isInSource = shownFile === file;
    const claims = rows.flatMap(([, shownLabel, label, line, inFunction]) => [
      [/^<arg \d+>$/.test(shownLabel) ? undefined : shownLabel, label],
      [isInSource ? shownLine : undefined, line],
      [name === 'function <unknown>' ? undefined : name, `function ${inFunction}`],
    ]);
    const text = report.trim().slice(0, 400);
    if (claims.some(([shown, truth]) => shown !== undefined && shown !== truth))
      result.wrong.push(text);
    else if (claims.some(([shown]) => shown === undefined)) result.unknown.push(text);
    else result.right++;
  }
  return result;
}
