import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = join(dirname(fileURLToPath(import.meta.url)), '../..');

export const filesIn = (...folders) =>
  folders
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => relative(ROOT, join(entry.parentPath, entry.name)))
    .sort();

/** A digest of `settings`, the core's source, its build scripts and `extraFiles`: it changes when a build would. */
export function fingerprint(settings, extraFiles = []) {
  const hash = createHash('sha1').update(JSON.stringify(settings));
  for (const file of [...filesIn('src/core', 'scripts/core'), ...extraFiles])
    hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}
