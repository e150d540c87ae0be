/** An app whose files use the globals without importing them. `main.ts` doesn't load them itself. */
export const GLOBAL_APP = {
  'main.ts': "import './cart.ts';\n",
  'cart.ts': `const price = traced((item: string) => { const size = debug(item.length); return size; });
for (const item of ['tea', 'milk']) { debug.once(item); debug.once(item.length); }
price('jam');
export {};
`,
};

export const LOAD_GLOBALS = "import 'whereami-ts/global';\n";

/** The `debug` lines that the app prints in the `line` layout. */
export const GLOBAL_APP_LINES = [
  "debug info at cart.ts:2 / function <module> / item = 'tea'",
  'debug info at cart.ts:2 / function <module> / item.length = 3',
  '  debug info at cart.ts:1 / function price / item.length = 3',
];

export const debugLines = (lines) => lines.filter((line) => line.includes('debug info'));
