import { openWorker } from '../decoder/workers/open-worker.js';
import { sideFileUrl } from '../side-files.js';
import type { SoundRun, WorkerReply } from './runs.js';
import type { SoundWorkerName } from './support.js';

/** The picture goes on without sound that takes this long to load or decode. */
const PATIENCE_SECONDS = 20;

/** The URLs are written out in full so that bundlers find the files. */
const SCRIPTS: Record<SoundWorkerName, () => URL> = {
  ac3: () => new URL('./vvc-sound-ac3.js', import.meta.url),
  mpeg: () => new URL('./vvc-sound-mpeg.js', import.meta.url),
  pcm: () => new URL('./vvc-sound-pcm.js', import.meta.url),
  vorbis: () => new URL('./vvc-sound-vorbis.js', import.meta.url),
  webcodecs: () => new URL('./vvc-sound-webcodecs.js', import.meta.url),
};

/** A worker that turns one family of formats into FLAC. It takes one run at a time, and lives until `signal` aborts. */
export class SoundWorker {
  private readonly worker: Promise<Worker>;
  private failure?: Error;

  constructor(
    name: SoundWorkerName,
    baseUrl: string | URL | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.worker = openWorker(sideFileUrl(baseUrl, `vvc-sound-${name}.js`, SCRIPTS[name]), signal);
  }

  /** Rejects if the worker fails, now or earlier. */
  async convert({ track, samples }: SoundRun): Promise<SoundRun[]> {
    if (this.failure) throw this.failure;
    const waiting = new AbortController();
    try {
      return await new Promise((resolve, reject) => {
        // Count ticks rather than elapsed time, because a frozen page freezes its workers too.
        let ticks = 0;
        const watchdog = setInterval(() => ++ticks > PATIENCE_SECONDS && reject(new Error('It did not answer.')), 1000);
        waiting.signal.addEventListener('abort', () => clearInterval(watchdog));
        this.signal.addEventListener('abort', () => resolve([]), { signal: waiting.signal });
        this.worker.then((worker) => {
          worker.onmessage = ({ data }: MessageEvent<WorkerReply>) =>
            'runs' in data ? resolve(data.runs) : reject(new Error(data.fault));
          // Copy each sample, because posting a view would clone its whole buffer.
          const own = samples.map((sample) => ({ ...sample, data: sample.data.slice() }));
          worker.postMessage({ track, samples: own });
        }, reject);
      });
    } catch (error) {
      this.worker.then(
        (worker) => worker.terminate(),
        () => {},
      );
      throw (this.failure = error as Error);
    } finally {
      waiting.abort();
    }
  }
}
