import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { scriptBundle } from './scripts/script-bundle.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** The public entry points, by their names in dist/. */
const entryPoints = {
  index: 'src/index.ts',
  hls: 'plugin/hls.ts',
  dash: 'plugin/dash.ts',
  shaka: 'plugin/shaka.ts',
  videojs: 'plugin/videojs.ts',
  element: 'plugin/element.ts',
  decoder: 'src/decoder/index.ts',
  debug: 'plugin/debug.ts',
  media: 'src/media/index.ts',
  'quant-matrix': 'src/quant-matrix/index.ts',
};

/** Modules that a page loads on need, as vvc-NAME.js. */
const SIDE_MODULES = {
  text: 'src/text/side-file/main.ts',
  hdr: 'src/render/hdr/main.ts',
  webcodecs: 'src/decoder/web-codecs/relay.ts',
};

/** A released file name is a promise. These are no longer split off by Rollup itself, so they are asked for. */
const releasedChunks = { 'shared-hls': 'plugin/hls.ts', 'shared-speed-cap': 'src/shell/speed-cap.ts' };

const isFrom = (packages) => (id) => packages.some((name) => id === name || id.startsWith(`${name}/`));
const isPeer = isFrom(Object.keys(manifest.peerDependencies));
const isDependency = isFrom(Object.keys(manifest.dependencies));
const isInstalled = (id) => isPeer(id) || isDependency(id) || id.startsWith('node:');

/** A script tag has no package resolution, so the element finds a player, when it needs one, as a side file. */
const PLAYERS = {
  'hls.js': { fileName: 'vvc-hls.js', script: 'dist/hls.min.mjs', licence: 'LICENSE' },
  dashjs: { fileName: 'vvc-dash.js', script: 'dist/modern/esm/dash.all.min.js', licence: 'LICENSE.md' },
};
const playerSideFiles = {
  name: 'player-side-files',
  generateBundle() {
    for (const [name, { fileName, script, licence }] of Object.entries(PLAYERS)) {
      const read = (path) => readFileSync(`node_modules/${name}/${path}`, 'utf8');
      const code = read(script).replace(/\/\/# sourceMappingURL=.*/, '');
      this.emitFile({ type: 'asset', fileName, source: `/*! ${name}\n${read(licence)}*/\n${code}` });
    }
  },
};

/** The WebAssembly build inside @mediabunny/ac3 is not exported, and is half CommonJS and half a module. */
const AC3_BUILD = resolve('node_modules/@mediabunny/ac3/dist/modules/build/ac3.js');
const ac3Build = {
  name: 'ac3-build',
  resolveId: (id) => (id === '#ac3' ? AC3_BUILD : null),
  load: (id) => (id === AC3_BUILD ? `const exports = {};\n${readFileSync(id, 'utf8')}\nexport default Module;` : null),
};

/** What the sound workers' packages have compiled into them, which their own licences do not say. */
const COMPILED_IN = {
  '@mediabunny/ac3': 'libavcodec from FFmpeg (LGPL-2.1-or-later); source at https://github.com/Vanilagy/mediabunny',
  'mpg123-decoder': 'mpg123 (LGPL-2.1); source at https://github.com/eshaz/wasm-audio-decoders',
  '@wasm-audio-decoders/ogg-vorbis': 'libvorbis (BSD-3-Clause, copyright Xiph.org Foundation)',
};

/** Names the packages that a file bundles, with their licences. */
const credits = {
  name: 'credits',
  banner({ moduleIds }) {
    const names = new Set(
      moduleIds.flatMap(
        (id) => /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(id)?.[1].replace('\\', '/') ?? [],
      ),
    );
    const notices = [...names].map((name) => {
      const { version, license } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
      return `${name} ${version} (${license})${COMPILED_IN[name] ? ` with ${COMPILED_IN[name]}` : ''}`;
    });
    return names.size ? `/*! Includes ${notices.join(', ')}. */` : '';
  },
};

/** `platform` picks the file behind the `#platform` import. */
const compile = (platform) => [
  {
    name: 'platform',
    resolveId: (id) => (id === '#platform' ? resolve(`src/decoder/platform/${platform}.ts`) : null),
  },
  credits,
  esbuild({ target: 'es2022', sourceMap: false }),
  nodeResolve({ browser: platform === 'browser', exportConditions: ['es2015'] }),
  commonjs({ include: /node_modules/ }),
];

/** A classic script has no `import.meta`. `expression` gives its URL, and is evaluated while the script first runs. */
const classicScript = (file, expression) => ({
  file,
  format: 'iife',
  inlineDynamicImports: true,
  intro: `const scriptUrl = ${expression};`,
  plugins: [{ name: 'script-url', resolveImportMeta: (property) => (property === 'url' ? 'scriptUrl' : null) }],
});

const modules = (chunkFileNames) => ({
  dir: 'dist',
  format: 'es',
  chunkFileNames,
  hoistTransitiveImports: false,
  minifyInternalExports: false,
});

/** The bundles, in groups that can be built alone. */
export function targets({ minify }) {
  const shrink = terser({ ecma: 2020, compress: { passes: 2 } });
  const finish = async (code) => (minify ? shrink.renderChunk(code, undefined, {}) : code);
  const scripts = {
    input: { page: 'plugin/iife.ts', worker: 'src/worker/main.ts' },
    external: isPeer,
    plugins: [
      playerSideFiles,
      scriptBundle({ external: { 'hls.js': PLAYERS['hls.js'].fileName }, finish }),
      ...compile('browser'),
    ],
    output: {
      dir: 'dist',
      format: 'cjs',
      chunkFileNames: '[hash:6]',
      minifyInternalExports: true,
      hoistTransitiveImports: false,
    },
  };
  const soundWorkers = ['ac3', 'mpeg', 'pcm', 'vorbis', 'webcodecs'].map((name) => ({
    input: `src/sound/workers/${name}-worker.ts`,
    plugins: [ac3Build, ...compile('browser')],
    // Not minified: that makes WebAssembly in strings longer, and Vite turns a file under 4 kB into a data URL.
    output: classicScript(`dist/vvc-sound-${name}.js`, 'self.location.href'),
  }));
  const sideModules = Object.entries(SIDE_MODULES).map(([name, input]) => ({
    input,
    plugins: compile('browser'),
    // Minified, the HDR module would be under 4 kB, which Vite turns into a data URL.
    output: {
      file: `dist/vvc-${name}.js`,
      format: 'es',
      plugins: [minify && name !== 'hdr' && terser({ ecma: 2020 })],
    },
  }));
  return {
    modules: [
      {
        input: { ...entryPoints, ...releasedChunks },
        external: isInstalled,
        plugins: compile('browser'),
        output: modules('shared-[name].js'),
      },
      scripts,
      ...soundWorkers,
      ...sideModules,
    ],
    script: [scripts, ...soundWorkers, ...sideModules],
    node: [
      {
        input: { cli: 'src/cli/main.ts', 'node-decoder': 'src/decoder/index.ts', 'node-media': 'src/media/node.ts' },
        external: isInstalled,
        plugins: compile('node'),
        output: {
          ...modules('node-shared-[name].js'),
          banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
        },
      },
      {
        input: 'src/decoder/workers/node-worker.ts',
        external: isInstalled,
        plugins: compile('node'),
        output: { file: 'dist/vvc-node-worker.js', format: 'es' },
      },
    ],
    // These read the declarations that tsc writes to build/types.
    types: [
      {
        input: Object.fromEntries(
          Object.entries(entryPoints).map(([name, file]) => [name, `build/types/${file.replace(/ts$/, 'd.ts')}`]),
        ),
        external: isInstalled,
        plugins: [dts()],
        output: modules(({ name }) => `shared-${name.replace(/\.d$/, '')}.d.ts`),
      },
    ],
  };
}
