// The Rollup plugin behind vvc-player.iife.js and vvc-worker.js, which are classic scripts made from one graph of chunks.
// The first holds what a page needs before it meets VVC. The second holds all the rest, the page's part too, since a
// site may have copied no other script. Chunks are functions, so each thread only runs those that it imports.

/** Runs in both files. It is written into them as text, so it may use nothing from outside. */
function createLoader(chunks) {
  const modules = {};
  const loader = {
    require(name) {
      if (!modules[name]) chunks[name]((modules[name] = {}), loader, loader.require);
      return modules[name];
    },
    // For anything but a literal without an extension, Vite's development server adds a static import to the file.
    importUrl: (url) => import(`${url}`),
    async import(name) {
      if (!chunks[name]) chunks = { ...(await loader.loadChunks(name)), ...chunks };
      return loader.require(name);
    },
  };
  return loader;
}

/** The chunks that one needs, itself included. `kinds` names the lists of imports to follow. */
function closureOf(bundle, name, kinds, found = new Set()) {
  if (!bundle[name] || found.has(name)) return found;
  found.add(name);
  for (const kind of kinds) for (const next of bundle[name][kind]) closureOf(bundle, next, kinds, found);
  return found;
}

/** `external` names the side file that a dynamic import of a package stands for. */
export const scriptBundle = ({ external, finish }) => ({
  name: 'script-bundle',
  resolveDynamicImport: (id) => (external[id] ? { id: external[id], external: true } : null),
  renderDynamicImport: ({ targetChunk, targetModuleId }) => {
    if (targetChunk) return { left: 'chunkLoader.import(', right: ')' };
    return targetModuleId
      ? { left: 'chunkLoader.importUrl(new URL(', right: ', chunkLoader.url))' }
      : { left: 'chunkLoader.importUrl(', right: ')' };
  },
  resolveImportMeta: (property) => (property === 'url' ? 'chunkLoader.url' : null),

  async generateBundle(_, bundle) {
    const all = Object.values(bundle).filter(({ type }) => type === 'chunk');
    const [page, worker] = ['page', 'worker'].map((entry) =>
      all.find(({ name, isEntry }) => isEntry && name === entry),
    );
    const eager = closureOf(bundle, page.fileName, ['imports']);
    const inWorker = closureOf(bundle, worker.fileName, ['imports', 'dynamicImports']);
    const table = (isIn) => {
      const entry = ({ fileName, code }) => `'./${fileName}'(exports, chunkLoader, require) {\n${code}\n}`;
      return `{${all.filter(({ fileName }) => isIn(fileName)).map(entry)}}`;
    };
    const start = (chunks, url, { fileName }) =>
      `Object.assign((${createLoader})(${chunks}), { url: ${url} }).require('./${fileName}')`;

    const pageUrl = 'document.currentScript?.src || document.baseURI';
    const files = {
      'vvc-player.iife.js': `var VvcPlayer = ${start(
        table((name) => eager.has(name)),
        pageUrl,
        page,
      )};`,
      // A page hands the script element the function that takes the chunks.
      'vvc-worker.js': `((chunks) => {
        if (self.document) document.currentScript.onchunks?.(chunks);
        else ${start('chunks', 'self.location.href', worker)};
      })(${table((name) => inWorker.has(name) || !eager.has(name))});`,
    };
    for (const { fileName } of all) delete bundle[fileName];
    for (const [fileName, code] of Object.entries(files))
      this.emitFile({ type: 'asset', fileName, source: await finish(code) });
  },
});
