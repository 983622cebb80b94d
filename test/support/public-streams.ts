import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = process.env.VVC_STREAMS ?? fileURLToPath(new URL('../../../shared', import.meta.url));

export const hasPublicStreams = (): boolean => existsSync(resolve(ROOT, 'conformance'));

/** A folder of public streams. They are other people's files, so they live outside the project. */
export function publicStreams(name: 'conformance' | 'broadcast' | 'benchmark'): string {
  const folder = resolve(ROOT, name);
  if (existsSync(folder)) return folder;
  console.error(`There is no ${folder}. Set VVC_STREAMS to the folder that holds ${name}/.`);
  process.exit(2);
}
