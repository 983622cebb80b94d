import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { publicStreams } from '../support/public-streams.js';

export interface Stream {
  path: string;
  /** The set "unsupported" must be refused by profile. */
  set: string;
  md5?: string;
}

/** The set of streams from a folder that the caller names. Such a one may be of a profile that is not supported. */
export const PUBLISHED = 'published';

/** The streams that the index files of the public folders list. */
export function indexedStreams(): Stream[] {
  const conformance = publicStreams('conformance');
  const folders = [conformance, join(conformance, 'version-2'), publicStreams('broadcast')];
  return folders
    .filter((folder) => existsSync(join(folder, 'index.json')))
    .flatMap((folder) => {
      const index: { file: string; set?: string; md5?: string }[] = JSON.parse(
        readFileSync(join(folder, 'index.json'), 'utf8'),
      );
      return index.map(({ file, set = basename(folder), md5 }) => ({ path: join(folder, file), set, md5 }));
    });
}

/** The streams at any depth in a folder of JVET's unpacked archives, each with the digest in its NAME_yuv.md5. */
export function publishedStreams(folder: string): Stream[] {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const byLowerCase = new Map(paths.map((path) => [path.toLowerCase(), join(folder, path)]));
  return paths
    .filter((path) => /\.bit$/i.test(path))
    .map((path) => {
      const digestFile = byLowerCase.get(path.toLowerCase().replace(/\.bit$/, '_yuv.md5'));
      const md5 = digestFile && /\b[\da-f]{32}\b/i.exec(readFileSync(digestFile, 'latin1'))?.[0].toLowerCase();
      return { path: join(folder, path), set: PUBLISHED, md5 };
    });
}
