// What the server and the static site both take from outside examples/.
import { build } from 'esbuild';

/** The players that the pages load from node_modules. */
export const PLAYERS = ['hls.js', 'dashjs', 'shaka-player', 'video.js', 'media-chrome'];

/** `name.bundle.js` is `name.js` with all that it imports, for the pages that use TypeScript sources or React. */
export async function bundle(file, { minify = false } = {}) {
  const { outputFiles } = await build({ entryPoints: [file], bundle: true, format: 'esm', write: false, minify });
  return outputFiles[0].contents;
}
