import { readdirSync } from 'node:fs';

/** The README, and then each page of docs/. */
export const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
