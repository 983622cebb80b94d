// What tells one build from another, so that a script can refuse a side file that a cache has kept from an earlier one.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, fingerprint, ROOT } from './sources.mjs';

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const identityOf = (files) => `${version}-${fingerprint(version, files).slice(0, 8)}`;

export const CORE_BUILD = identityOf([]);

/** Writes build/identity.ts, unless it is right already. */
export function writeIdentity() {
  const constants = { VERSION: version, BUILD: identityOf(filesIn('src', 'plugin')), CORE_BUILD };
  const source = Object.entries(constants)
    .map(([name, value]) => `export const ${name}: string = '${value}';\n`)
    .join('');
  const file = join(ROOT, 'build/identity.ts');
  if (!existsSync(file) || readFileSync(file, 'utf8') !== source) writeFileSync(file, source);
}

/** A WebAssembly module with its identity in a custom section. Lengths under 128 take one byte. */
export function withIdentity(binary) {
  const name = 'vvc-build';
  const content = Buffer.concat([Buffer.of(name.length), Buffer.from(name + CORE_BUILD)]);
  return Buffer.concat([binary, Buffer.of(0, content.length), content]);
}
