import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from '@babel/parser';
import { expect, test } from 'vitest';
import { getSource, signature } from 'whereami-ts';
import { babelNodes } from '../support/real-code.ts';

test.each(['semver', 'acorn', 'acorn-walk', 'zod', '@jridgewell/trace-mapping'])(
  'every function of %s has the parameters that Babel reads',
  (name) => {
    const functions = Object.values(createRequire(import.meta.url)(name)).filter(
      (each) => typeof each === 'function',
    );
    const trees = new Map();
    let compared = 0;
    for (const fn of functions) {
      const { location, parameters, native } = signature(fn);
      if (!location || native) continue;
      const code = readFileSync(location.file, 'utf8');
      if (!trees.has(code))
        trees.set(code, [
          ...babelNodes(
            parse(code, { sourceType: 'unambiguous', plugins: ['typescript'] }).program,
          ),
        ]);
      const source = getSource(fn);
      const found = trees
        .get(code)
        .find(
          (node) =>
            /Function|Method|Class(Decl|Expr)/.test(node.type) &&
            code.slice(node.start, node.end) === source,
        );
      expect(found, `${location.file}: ${source}`).toBeDefined();
      const holder = found.params
        ? found
        : found.body.body.find((member) => member.kind === 'constructor' && member.body);
      if (!holder) continue;
      const names = holder.params.map((parameter) => {
        const target = parameter.left ?? parameter.argument ?? parameter;
        return target.name ?? code.slice(target.start, target.typeAnnotation?.start ?? target.end);
      });
      const squeeze = (words) => words.replace(/\s/g, '');
      expect(
        parameters.map((parameter) => squeeze(parameter.name)),
        fn.name,
      ).toEqual(names.map(squeeze));
      expect(parameters.map((parameter) => parameter.default)).toEqual(
        holder.params.map(({ right }) => right && code.slice(right.start, right.end)),
      );
      // The running function is the independent proof that the right one was found.
      const counted = holder.params.findIndex(({ type }) => /Assignment|Rest/.test(type));
      expect(counted < 0 ? names.length : counted, fn.name).toBe(fn.length);
      compared++;
    }
    expect(compared).toBeGreaterThan(functions.length / 2);
  },
);
