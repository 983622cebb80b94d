import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';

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
  'quant-matrix': 'src/quant-matrix/index.ts',
};

const isFrom = (packages) => (id) => packages.some((name) => id === name || id.startsWith(`${name}/`));
const isPeer = isFrom(Object.keys(manifest.peerDependencies));
const isDependency = isFrom(Object.keys(manifest.dependencies));
const isInstalled = (id) => isPeer(id) || isDependency(id) || id.startsWith('node:');

/** mux.js is CommonJS, so its caption decoder and ID3 parser would come along with its packet layer. */
const trimMuxJs = {
  name: 'trim-mux-js',
  load: (id) => (/mux\.js.lib.m2ts.(caption|metadata)-stream\.js$/.test(id) ? 'module.exports = {};' : null),
};

/** A script tag has no package resolution, so the element finds hls.js, when it needs it, as a side file. */
const hlsSideFile = {
  name: 'hls-side-file',
  resolveDynamicImport: (id) => (id === 'hls.js' ? { id: 'vvc-hls.js', external: true } : null),
  renderDynamicImport: () => ({ left: 'import(new URL(', right: ', scriptUrl).href)' }),
  generateBundle() {
    const read = (name) => readFileSync(`node_modules/hls.js/${name}`, 'utf8');
    const code = read('dist/hls.min.mjs').replace(/\/\/# sourceMappingURL=.*/, '');
    this.emitFile({ type: 'asset', fileName: 'vvc-hls.js', source: `/*! hls.js\n${read('LICENSE')}*/\n${code}` });
  },
};

/** Names the packages that a file bundles, with their licences. */
const credits = {
  name: 'credits',
  banner({ moduleIds }) {
    const names = new Set(moduleIds.flatMap((id) => /.*node_modules[\\/]([^@\\/]+)/.exec(id)?.[1] ?? []));
    const notices = [...names].map((name) => {
      const { version, license } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
      return `${name} ${version} (${license})`;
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
  trimMuxJs,
  credits,
  esbuild({ target: 'es2022', sourceMap: false }),
  nodeResolve({ browser: platform === 'browser', exportConditions: ['es2015'] }),
  commonjs({ include: /node_modules/ }),
];

/** A classic script has no `import.meta`. `expression` gives its URL, and is evaluated while the script first runs. */
const classicScript = (file, expression, minify) => ({
  file,
  format: 'iife',
  inlineDynamicImports: true,
  intro: `const scriptUrl = ${expression};`,
  plugins: [
    { name: 'script-url', resolveImportMeta: (property) => (property === 'url' ? 'scriptUrl' : null) },
    minify && terser({ ecma: 2020, compress: { passes: 2 } }),
  ],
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
  const worker = {
    input: 'src/render/worker/main.ts',
    plugins: compile('browser'),
    output: classicScript('dist/vvc-worker.js', 'self.location.href', minify),
  };
  return {
    modules: [
      { input: entryPoints, external: isInstalled, plugins: compile('browser'), output: modules('shared-[name].js') },
      worker,
    ],
    script: [
      {
        input: 'plugin/iife.ts',
        external: isPeer,
        plugins: [hlsSideFile, ...compile('browser')],
        output: {
          ...classicScript('dist/vvc-player.iife.js', 'document.currentScript?.src || document.baseURI', minify),
          name: 'VvcPlayer',
        },
      },
      worker,
    ],
    node: [
      {
        input: { cli: 'src/cli/main.ts', 'node-decoder': 'src/decoder/index.ts' },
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
