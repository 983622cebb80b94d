// Compiles src/core to build/vvc-core.wasm, and writes the layout of its shared structs to build/core-layout.ts and
// the identity of the build to build/identity.ts.
//   --names    keep function names, for profilers and stack traces
//   --quick    do not optimise
//   --checked  test every load and store against the allocated blocks
//   --out FILE write the module there
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CORE_BUILD, withIdentity, writeIdentity } from './core/identity.mjs';
import { layoutTransform } from './core/layout.mjs';
import { fingerprint, ROOT } from './core/sources.mjs';

const flag = { type: 'boolean', default: false };
const { values } = parseArgs({ options: { names: flag, quick: flag, checked: flag, out: { type: 'string' } } });
const { out = join(ROOT, 'build/vvc-core.wasm'), ...settings } = values;
const layoutFile = join(ROOT, 'build/core-layout.ts');
const stampFile = `${resolve(out)}.stamp`;
const stamp = fingerprint([settings, CORE_BUILD]);

mkdirSync(join(ROOT, 'build'), { recursive: true });
writeIdentity();
if (![out, layoutFile, stampFile].every(existsSync) || readFileSync(stampFile, 'utf8') !== stamp) {
  const compile = settings.checked
    ? (await import('./core/bounds-checks.mjs')).compileChecked
    : (await import('./core/compile.mjs')).compile;
  const transforms = [layoutTransform((source) => writeFileSync(layoutFile, source))];
  writeFileSync(out, withIdentity(await compile(['src/core/index.ts'], { ...settings, transforms })));
  writeFileSync(stampFile, stamp);
}
