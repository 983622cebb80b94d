// Tells whether dist/ is still what a full build would write. `npm pack` and each suite of tests ask for one.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'build/dist.stamp';
const INPUTS = ['src', 'plugin', 'scripts', 'rollup.config.mjs', 'tsconfig.json', 'package.json', 'package-lock.json'];
/** npm's record of what it has installed. */
const INSTALLED = 'node_modules/.package-lock.json';
const OUTPUTS = ['dist', 'build/core-layout.ts'];

function filesIn(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

function digestOf(paths) {
  const hash = createHash('sha1');
  for (const file of paths.flatMap(filesIn)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

/** To be taken before the build, so that a file that is edited during it makes the next one run. */
export const digestOfInputs = () => digestOf([...INPUTS, INSTALLED]);

const stampOf = (inputs) => `${inputs} ${digestOf(OUTPUTS)}`;

export const isBuilt = (inputs) => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stampOf(inputs);

export const noteBuilt = (inputs) => writeFileSync(STAMP, stampOf(inputs));
