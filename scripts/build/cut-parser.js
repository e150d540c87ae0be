// Cuts the TypeScript compiler down to what the members in use can reach.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { transformSync } from 'esbuild';

/** Replacements for parts that parsing names but never needs. */
const REPLACEMENTS = {
  // The original brings along printers for every kind of compiler object; see `assertionsFor`.
  Debug: 'var Debug = assertions;',
  // Only the position of a syntax error is used. The parser tells messages apart by identity.
  Diagnostics: `var Diagnostics = new Proxy({}, { get: (known, key) =>
    known[key] ??= { key, code: Object.keys(known).length, category: 1, message: '' } });`,
  tracing: 'var tracing;',
  // Only the latest language version is parsed.
  unicodeES5IdentifierStart: 'var unicodeES5IdentifierStart = [];',
  unicodeES5IdentifierPart: 'var unicodeES5IdentifierPart = [];',
  // Timing marks, and through them the whole of the compiler's host.
  mark: 'function mark() {}',
  measure: 'function measure() {}',
  // The parser's factory is made with flags that turn these off.
  createParenthesizerRules: 'function createParenthesizerRules() { return nullParenthesizerRules }',
  createNodeConverters: 'function createNodeConverters() { return nullNodeConverters }',
};

/** Inner functions and namespaces that only JSDoc, JSON, pragmas or the checking of a regular expression reach. */
const EMPTIED = new Set([
  'JSDocParser',
  'scanJsDocToken',
  'scanJSDocCommentTextToken',
  'scanRegularExpressionWorker',
  'parseJsonText2',
  'processCommentPragmas',
  'processPragmasIntoFields',
]);

/** The compiler's text, with the body of each of `EMPTIED` left out. */
function withEmptiedBodies(text) {
  const bodies = [];
  const seen = new Set();
  full(parse(text, { ecmaVersion: 'latest' }), (node) => {
    const isNamespace = node.type === 'ExpressionStatement';
    const name = isNamespace
      ? namespaceName(node)
      : node.type === 'FunctionDeclaration' && node.id.name;
    if (!EMPTIED.has(name)) return;
    seen.add(name);
    bodies.push(isNamespace ? node.expression.callee.body : node.body);
  });
  const missing = [...EMPTIED].filter((name) => !seen.has(name));
  if (missing.length > 0) throw new Error(`The compiler has no ${missing.join(', ')}`);
  return bodies
    .toSorted((left, right) => right.start - left.start)
    .reduce((rest, { start, end }) => `${rest.slice(0, start)}{}${rest.slice(end)}`, text);
}

/** A namespace is filled by `((Name2) => { … })(Name || (Name = {}))`, or by `(Name = Outer.Name || …)`. */
function namespaceName({ expression }) {
  const [argument] = expression?.arguments ?? [];
  return /^(?:Logical|Assignment)Expression$/.test(argument?.type) && expression.callee.body
    ? argument.left.name
    : undefined;
}

/** The names that the files in a folder read as `ts.name`, outside types. */
export function usedMembers(folder) {
  const members = new Set();
  for (const file of readdirSync(folder, { recursive: true })) {
    if (!file.endsWith('.ts')) continue;
    const { code } = transformSync(readFileSync(join(folder, file), 'utf8'), { loader: 'ts' });
    full(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }), (node) => {
      if (node.type === 'MemberExpression' && node.object.name === 'ts')
        members.add(node.property.name);
    });
  }
  return [...members];
}

/** CommonJS text that exports `members`. */
export function cutParser(members) {
  const text = withEmptiedBodies(
    readFileSync(createRequire(import.meta.url).resolve('typescript'), 'utf8'),
  );
  const program = parse(text, { ecmaVersion: 'latest' });
  const statements = program.body[1].expression.callee.body.body;
  const units = statements.flatMap((statement) => unitsOf(statement, text));
  const kept = reachable(units, members);
  const body = units.filter((unit) => kept.has(unit)).map((unit) => unit.code);
  const code = `(() => {${assertionsFor(body.join('\n'))}\n${body.join('\n')}\nmodule.exports = { ${members.join(', ')} };})()`;
  return transformSync(`'use strict';${code}`, { minify: true, target: 'node20' }).code;
}

/** The members of `Debug` that the code uses: failures throw, and checks pass their value on. */
function assertionsFor(code) {
  const members = [...new Set(code.match(/(?<=\bDebug\.)\w+/g))].map((name) => {
    if (name === 'isDebugging') return `${name}: false`;
    return /^(fail|assertNever)/.test(name)
      ? `${name}() { throw new Error('parser failure') }`
      : `${name}: (value) => value`;
  });
  return `const assertions = { ${members.join(', ')} };`;
}

/**
 * A unit is a piece of code that is kept or dropped whole: it `provides` a name, and `uses` others.
 * A property is named `.key`, so that a method of the node factory stays only if something calls it.
 */
function unitsOf(statement, text) {
  const provides = declaredName(statement);
  if (provides === undefined) return [];
  if (Object.hasOwn(REPLACEMENTS, provides)) {
    if (statement.type === 'ExpressionStatement') return [];
    const code = REPLACEMENTS[provides];
    return [{ provides, code, uses: namesIn(parse(code, { ecmaVersion: 'latest' })) }];
  }
  if (provides === 'createNodeFactory') return factoryUnits(statement, text);
  return [unitOf(provides, statement, text)];
}

function unitOf(provides, node, text, suffix = '') {
  return { provides, code: text.slice(node.start, node.end) + suffix, uses: namesIn(node) };
}

function factoryUnits(factory, text) {
  const provides = factory.id.name;
  const fixed = (code) => ({ provides, code, uses: [] });
  const inner = factory.body.body.flatMap((statement) => {
    if (statement.type === 'FunctionDeclaration') return unitOf(statement.id.name, statement, text);
    const table = statement.declarations?.[0].init;
    if (table?.type !== 'ObjectExpression') return unitOf(provides, statement, text);
    return [
      fixed(text.slice(statement.start, table.start + 1)),
      ...table.properties.map((entry) => unitOf(`.${entry.key.name}`, entry, text, ',')),
      fixed('};'),
    ];
  });
  return [fixed(text.slice(factory.start, factory.body.start + 1)), ...inner, fixed('}')];
}

function declaredName(statement) {
  if (statement.id) return statement.id.name;
  if (statement.declarations) return statement.declarations[0].id.name;
  return namespaceName(statement);
}

/** The free names of a node, nearly: a local is taken to hide a name throughout its unit. */
function namesIn(root) {
  const names = new Set();
  const locals = new Set();
  full(root, (node) => {
    if (node.type === 'Identifier') names.add(node.name);
    if (node.type === 'MemberExpression' && !node.computed) names.add(`.${node.property.name}`);
    if (node.type === 'ObjectPattern')
      node.properties.forEach(({ key }) => names.add(`.${key?.name}`));
    for (const { name } of [...(node.params ?? []), node.id ?? {}]) locals.add(name);
  });
  return [...names].filter((name) => !locals.has(name));
}

function reachable(units, roots) {
  const providers = new Map();
  for (const unit of units)
    providers.set(unit.provides, [...(providers.get(unit.provides) ?? []), unit]);
  const missing = roots.filter((name) => !providers.has(name));
  if (missing.length > 0) throw new Error(`The compiler has no ${missing.join(', ')}`);
  const names = new Set(roots);
  const kept = new Set();
  for (const name of names) {
    for (const unit of providers.get(name) ?? []) {
      kept.add(unit);
      unit.uses.forEach((used) => names.add(used));
    }
  }
  return kept;
}
