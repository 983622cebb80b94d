// In browsers engines run in workers. With cross-origin isolation there is one, with helper threads on its memory;
// without, each worker has an engine and a memory of its own, and the dispatcher deals out whole pictures.

import { VvcError } from '../../errors.js';
import { coreUrl, workerUrl } from '../../side-files.js';
import { checkCore } from '../../version.js';
import type { CoreFile } from '../core/movable-core.js';
import type { LaneOptions, LaneStarter } from '../protocol.js';
import { connectLanes, createOutputPool, WorkerLane } from '../workers/worker-lane.js';
import { defaultBrowserThreads, slotsFor } from './threads.js';

/** A module with one function type that returns a vector, which only validates where WebAssembly has SIMD. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

async function loadCore(url: URL): Promise<CoreFile> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const canStream = response.headers.get('Content-Type') === 'application/wasm';
    const streamed = canStream && WebAssembly.compileStreaming(response.clone());
    const [buffer, module] = await Promise.all([response.arrayBuffer(), streamed]);
    return { module: module || (await WebAssembly.compile(buffer)), binary: new Uint8Array(buffer) };
  } catch (cause) {
    const advice = "Serve it beside the script or set baseUrl, with CORS and 'wasm-unsafe-eval' where they apply";
    throw new VvcError('load-failed', `Could not load ${url} (${(cause as Error).message}). ${advice}.`, { cause });
  }
}

/** The core, for an instance outside the lanes. */
export const compileCore = async (baseUrl?: string | URL): Promise<WebAssembly.Module> =>
  (await loadCore(coreUrl(baseUrl))).module;

/** Gives the function that starts lanes. The core is loaded once, however often that is called. */
export function laneStarter({ threads, baseUrl, files }: LaneOptions): LaneStarter {
  let loading: Promise<CoreFile>;
  return (listen) => {
    if (!globalThis.WebAssembly?.validate(Uint8Array.from(SIMD_PROBE))) {
      throw new VvcError(
        'unsupported-platform',
        'This browser has no WebAssembly SIMD. Update it, or play another codec.',
      );
    }
    const core = files ? new URL(files.core) : coreUrl(baseUrl);
    const common = {
      script: files ? new URL(files.worker) : workerUrl(baseUrl),
      file: (loading ??= loadCore(core).then((file) => (checkCore(core, file.module), file))),
      buffers: createOutputPool(),
    };
    threads ??= defaultBrowserThreads();
    if (globalThis.crossOriginIsolated) {
      // The extra slots cover the time that messages take.
      return [new WorkerLane({ ...common, threads, peers: [], slots: slotsFor(threads) + 2 }, listen(0))];
    }
    const setup = { ...common, threads: 1, slots: threads > 1 ? 2 : 3 };
    return connectLanes(threads).map((peers, index) => new WorkerLane({ ...setup, peers }, listen(index)));
  };
}
