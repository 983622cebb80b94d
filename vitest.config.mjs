import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const inCheckout = (path) => new URL(path, import.meta.url);
const browserTests = readdirSync(inCheckout('test/browser'), { recursive: true })
  .map((name) => `test/browser/${name}`)
  .filter((path) => path.endsWith('.test.ts'));
const mentions = (pattern) => (path) => pattern.test(readFileSync(inCheckout(path), 'utf8'));
const isLong = (path) => path.endsWith('.long.test.ts');

/** A file says this in a comment if its outcome depends on the machine's keeping up with real time. */
const runsAlone = mentions(/^\/\/ Runs alone\b/m);

/** Two projects: one runs its files two at a time, and the other, after it, one at a time. */
const browserProjects = (name, engines, files) =>
  [false, true].map((isAlone) => ({
    test: {
      name: isAlone ? `${name}-alone` : name,
      include: files.filter((path) => runsAlone(path) === isAlone),
      env: { ENGINES: engines.join() },
      testTimeout: 180_000,
      hookTimeout: 300_000,
      maxWorkers: isAlone ? 1 : 2,
      sequence: { groupOrder: isAlone ? 2 : 1 },
    },
  }));
const shortTests = browserTests.filter((path) => !isLong(path));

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
          include: ['test/{recut,cli}/*.long.test.ts'],
          maxWorkers: '100%',
          testTimeout: 300_000,
          hookTimeout: 900_000,
        },
      },
      // `npm test` runs `unit` and `browser`; `npm run test:long` runs `recut`, `long` and `firefox`.
      ...browserProjects('browser', ['chromium'], shortTests),
      ...browserProjects('long', ['chromium', 'firefox', 'webkit'], browserTests.filter(isLong)),
      ...browserProjects('firefox', ['firefox'], shortTests.filter(mentions(/ENGINES|'firefox'/))),
      {
        // These install the package outside the checkout, so they need the npm registry.
        test: {
          name: 'package',
          include: ['test/package/*.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 900_000,
          fileParallelism: false,
          sequence: { groupOrder: 3 },
        },
      },
    ],
  },
});
