// Writes the examples as a static folder that works under any path: site/, or the folder that the argument names.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle, PLAYERS } from './assets.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const EXAMPLES = join(ROOT, 'examples');
/** Many hosts leave out a folder that is called node_modules. */
const VENDOR = 'vendor';

const site = resolve(process.argv[2] ?? join(ROOT, 'site'));
if (!process.argv[2]) rmSync(site, { recursive: true, force: true });
if (existsSync(site) && readdirSync(site).length) {
  console.error(`${site} is not empty. Name a new folder, or none to replace site/.`);
  process.exit(2);
}

const copyPackageFile = (path) => cpSync(join(ROOT, 'node_modules', path), join(site, VENDOR, path));

cpSync(EXAMPLES, site, { recursive: true, filter: (path) => !path.endsWith('.mjs') });
for (const name of readdirSync(join(ROOT, 'dist'))) {
  if (name.startsWith('vvc-') && !name.includes('node')) cpSync(join(ROOT, 'dist', name), join(site, 'dist', name));
}
cpSync(join(ROOT, 'LICENSE'), join(site, 'LICENSE'));
for (const player of PLAYERS) {
  const licences = readdirSync(join(ROOT, 'node_modules', player)).filter((name) => /^licen[cs]e/i.test(name));
  for (const name of licences) copyPackageFile(join(player, name));
}

for (const path of readdirSync(EXAMPLES, { recursive: true }).filter((path) => /\.(html|js)$/.test(path))) {
  const text = readFileSync(join(EXAMPLES, path), 'utf8');
  for (const [, name] of text.matchAll(/([\w/-]+)\.bundle\.js/g)) {
    const script = await bundle(join(EXAMPLES, dirname(path), `${name}.js`), { minify: true });
    writeFileSync(join(site, dirname(path), `${name}.bundle.js`), script);
  }
  for (const [, file] of text.matchAll(/node_modules\/([^"]+)"/g)) copyPackageFile(file);
  writeFileSync(join(site, path), text.replaceAll('node_modules/', `${VENDOR}/`));
}
console.log(`Wrote the demos to ${site}`);
