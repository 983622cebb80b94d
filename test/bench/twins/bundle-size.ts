import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from '../../browser/support/server.js';

export const gzippedKilobytes = (files: Uint8Array[]) =>
  files.reduce((sum, file) => sum + gzipSync(file, { level: 9 }).length / 1000, 0);

/** What a bundler that splits code loads at once for `attachHls`, hls.js aside. */
export async function staticChunks(): Promise<Uint8Array[]> {
  const { metafile, outputFiles } = await build({
    stdin: { contents: "export { attachHls } from './dist/hls.js';", resolveDir: ROOT },
    absWorkingDir: ROOT,
    outdir: 'split',
    external: ['hls.js'],
    format: 'esm',
    bundle: true,
    splitting: true,
    minify: true,
    // It warns of bare imports that it drops, but only for a package that is not in node_modules.
    logLevel: 'error',
    metafile: true,
    write: false,
  });
  const names = new Set(['split/stdin.js']);
  for (const name of names) {
    for (const { path, kind, external } of metafile.outputs[name].imports) {
      if (kind === 'import-statement' && !external) names.add(path);
    }
  }
  const isStatic = (path: string) => [...names].some((name) => path.replaceAll('\\', '/').endsWith(name));
  return outputFiles.filter(({ path }) => isStatic(path)).map(({ contents }) => contents);
}
