// The recipes for players that wrap a video, built as they are written.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { ifFullMatrix } from '../browser/support/matrix.js';
import { browserSuite } from '../browser/support/suite.js';
import { installedApp, manifest, pack } from './installed.js';
import { expectVvc, FILE, LADDER, LOOPBACK_ONLY, mixedLadder, recipe } from './recipes.js';

const BOTH = [LADDER, FILE];
const PLAYERS = [
  { name: 'Plyr', packages: ['plyr@3.8.5'], sources: BOTH },
  { name: 'ArtPlayer', packages: ['artplayer@5.4.0'], sources: BOTH },
  { name: 'hls-video-element', packages: ['hls-video-element@1.5.12'], sources: [LADDER] },
  ...ifFullMatrix(
    { name: 'Vidstack', packages: ['vidstack@1.15.6'], sources: BOTH },
    { name: 'react-player', packages: ['react-player@3.4.0', 'react@19', 'react-dom@19'], sources: BOTH },
  ),
];
const CASES = PLAYERS.flatMap(({ name, sources }) => sources.map((source) => [name, source]));

const folder = installedApp(async (folder) => [
  // Plyr's script before installing is meant for its contributors, and fails under npm.
  '--ignore-scripts',
  await pack(folder),
  `hls.js@${manifest.devDependencies['hls.js']}`,
  ...PLAYERS.flatMap(({ packages }) => packages),
]);
const suite = browserSuite('chromium', LOOPBACK_ONLY);

beforeAll(async () => {
  const input = CASES.map(([name, source]) => {
    const { html, js, jsx } = recipe(name, source);
    const [page, script] = ['html', js ? 'js' : 'jsx'].map((extension) => `${name}-${source}.${extension}`);
    writeFileSync(join(folder, script), js ?? jsx);
    writeFileSync(join(folder, page), `<!doctype html>${html}<script type="module" src="./${script}"></script>`);
    return join(folder, page);
  });
  await build({ root: folder, configFile: false, logLevel: 'error', build: { rollupOptions: { input } } });
  cpSync('examples/media/files/ffmpeg.mp4', join(folder, 'dist', FILE));
  cpSync(join(folder, 'node_modules/plyr/dist/plyr.svg'), join(folder, 'dist/plyr.svg'));
  writeFileSync(join(folder, 'dist', LADDER), mixedLadder(suite));
});

test.each(CASES)('%s plays the VVC of %s', async (name, source) => {
  const body = ({ pathname }: URL) => readFileSync(join(folder, 'dist', pathname));
  suite.server.on(/^\/(assets\/|(?!page-|recorder)[^/]+$)/, { body });
  await expectVvc(suite, suite.server.url(`/${name}-${source}.html`));
  expect(suite.server.requests.map(({ path }) => path)).toContain(`/${source}`);
});
