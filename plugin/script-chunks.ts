// In the script-tag build, the code that a page loads on need is inside the worker script: see scripts/script-bundle.mjs.
import { openWorker } from '../src/decoder/workers/open-worker.js';
import { VvcError } from '../src/errors.js';
import { installedOptions } from '../src/shell/install.js';
import { workerUrl } from '../src/side-files.js';

type Chunks = Record<string, unknown>;
declare const chunkLoader: { loadChunks(wanted: string): Promise<Chunks> };

const nonce = document.currentScript?.nonce;
const loads = new Map<string, Promise<Chunks | undefined>>();

function load(url: URL): Promise<Chunks | undefined> {
  return new Promise((resolve) => {
    const script = document.createElement('script');
    const end = () => (script.remove(), loads.delete(url.href), resolve(undefined));
    Object.assign(script, { src: url, nonce: nonce ?? '', onchunks: resolve, onload: end, onerror: end });
    // An isolated page refuses a script from another origin otherwise.
    if (globalThis.crossOriginIsolated) script.crossOrigin = 'anonymous';
    document.documentElement.append(script);
  });
}

chunkLoader.loadChunks = async (wanted) => {
  const url = workerUrl(installedOptions().baseUrl);
  if (!loads.has(url.href)) loads.set(url.href, load(url));
  const chunks = await loads.get(url.href);
  if (chunks?.[wanted]) return chunks;
  // Start a worker to find the cause: it reports either a version mismatch or why it cannot load.
  const probe = new AbortController();
  await openWorker(url, probe.signal).finally(() => probe.abort());
  throw new VvcError('load-failed', `Could not load ${url} as a script. Allow it as script-src.`);
};
