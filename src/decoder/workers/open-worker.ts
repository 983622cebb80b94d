import { VvcError } from '../../errors.js';
import { checkScript } from '../../version.js';

/** What a worker is for. One script serves both, and goes by its name. */
export type WorkerName = 'vvc-player' | 'vvc-decoder';

interface Opened {
  worker: Worker;
  build: unknown;
}

/** Resolves when the script has loaded, which it says by posting its build. */
function open(url: string | URL, name: WorkerName, signal: AbortSignal): Promise<Opened> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const worker = new Worker(url, { name });
    signal.addEventListener('abort', () => worker.terminate());
    worker.onmessage = ({ data }) => resolve({ worker, build: data });
    worker.onerror = (event) => {
      event.preventDefault();
      worker.terminate();
      reject(event);
    };
  });
}

async function openThroughBlob(url: URL, name: WorkerName, signal: AbortSignal): Promise<Opened> {
  const loader = URL.createObjectURL(
    new Blob([`importScripts(${JSON.stringify(url.href)})`], { type: 'text/javascript' }),
  );
  return open(loader, name, signal).finally(() => URL.revokeObjectURL(loader));
}

/**
 * Starts a worker that lives until `signal` aborts. A script from another origin can only start through a blob,
 * and so can one that an isolated page's server sends without the isolation headers.
 */
export async function openWorker(url: URL, signal: AbortSignal, name: WorkerName = 'vvc-decoder'): Promise<Worker> {
  const direct = url.origin === location.origin ? await open(url, name, signal).catch(() => undefined) : undefined;
  const refuse = () => {
    const advice =
      'Serve it beside the script or set baseUrl, and allow it as worker-src (blob: if it is on another origin)';
    throw new VvcError('load-failed', `Could not start ${url}. ${advice}.`);
  };
  const { worker, build } = direct ?? (await openThroughBlob(url, name, signal).catch(refuse));
  checkScript(url, build);
  return worker;
}
