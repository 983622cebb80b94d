import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const BROWSER_TESTS = 'test/browser/**/*.test.ts';
const LONG_TESTS = 'test/browser/**/*.long.test.ts';

const inCheckout = (path) => new URL(path, import.meta.url);
const testsForEachEngine = readdirSync(inCheckout('test/browser'), { recursive: true })
  .map((name) => `test/browser/${name}`)
  .filter((path) => path.endsWith('.test.ts') && /ENGINES|'firefox'/.test(readFileSync(inCheckout(path), 'utf8')));

/** Playback runs in real time, so these get the machine to themselves, one file at a time. */
const browserProject = (name, engines, files) => ({
  test: {
    name,
    ...files,
    env: { ENGINES: engines.join() },
    testTimeout: 180_000,
    hookTimeout: 300_000,
    fileParallelism: false,
    sequence: { groupOrder: 1 },
  },
});

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', 'test/package/**', '**/*.long.test.ts'],
          // Vitest would leave a core idle, which is half of a small machine.
          maxWorkers: '100%',
          testTimeout: 120_000,
          hookTimeout: 300_000,
        },
      },
      {
        test: {
          name: 'recut',
          include: ['test/recut/*.long.test.ts'],
          maxWorkers: '100%',
          testTimeout: 300_000,
          hookTimeout: 900_000,
        },
      },
      // `npm test` runs `unit` and `browser`; `npm run test:long` runs `recut`, `long` and `firefox`.
      browserProject('browser', ['chromium'], { include: [BROWSER_TESTS], exclude: [LONG_TESTS] }),
      browserProject('long', ['chromium', 'firefox', 'webkit'], { include: [LONG_TESTS] }),
      browserProject('firefox', ['firefox'], { include: testsForEachEngine, exclude: [LONG_TESTS] }),
      {
        // These install the package outside the checkout, so they need the npm registry.
        test: {
          name: 'package',
          include: ['test/package/*.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 900_000,
          fileParallelism: false,
          sequence: { groupOrder: 2 },
        },
      },
    ],
  },
});
