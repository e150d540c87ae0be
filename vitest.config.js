import { defineConfig } from 'vitest/config';

const shared = {
  globalSetup: 'test/support/setup.ts',
  testTimeout: 180_000,
  hookTimeout: 180_000,
  // Tests that import 'whereami-ts' get the built package, loaded as an installed one is.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      {
        test: {
          ...shared,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/runtimes'],
        },
      },
      { test: { ...shared, name: 'runtimes', include: ['test/runtimes/*.test.ts'] } },
    ],
  },
});
