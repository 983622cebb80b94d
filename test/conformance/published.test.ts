import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { expectedResults, mediaBytes } from '../sequence/support/streams.js';
import { run } from '../support/command.js';

test('a folder of streams is checked against the digest beside each', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'vvc-published-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { file, md5 } = expectedResults.find(({ file }) => file === 'tools/main-12.266');
  const digests = { GOOD_A: `${md5.toUpperCase()} *GOOD_A.yuv\r\n`, WRONG_A: '0'.repeat(32), BARE_A: undefined };
  for (const [name, digest] of Object.entries(digests)) {
    mkdirSync(join(folder, name));
    writeFileSync(join(folder, name, `${name}.bit`), mediaBytes(file));
    if (digest) writeFileSync(join(folder, name, `${name}_yuv.md5`), digest);
  }
  const { status, stdout } = await run(process.execPath, [
    '--import',
    'tsx',
    'test/conformance/run.ts',
    folder,
    '--jobs',
    '1',
  ]);
  expect(stdout).toMatch(/BARE_A.bit .* FAIL: no digest.*\nGOOD_A.bit .* ok\nWRONG_A.bit .* FAIL: wrong digest/);
  expect(status).toBe(1);
});
