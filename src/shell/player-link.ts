import { openWorker } from '../decoder/workers/open-worker.js';
import { Outbox } from '../decoder/workers/outbox.js';
import { VvcError } from '../errors.js';
import type { FromPlayer, ToPlayer } from '../pipeline/protocol.js';
import type { InstallOptions } from '../pipeline/types.js';
import { coreUrl, workerUrl } from '../side-files.js';
import {
  HEARTBEAT_MILLISECONDS,
  transferToPlayer,
  type FromWorker,
  type Purpose,
  type ToWorker,
} from '../worker/messages.js';

/** A worker that is killed gives no event, so one that misses this many heartbeats counts as dead. */
const PATIENCE_BEATS = 10;

export type PlayerListener = (message: FromPlayer) => void;

const links = new Map<string, PlayerLink>();
let lastId = 0;

/** The page's end of a player worker, which lives for as long as it has a source. */
class PlayerLink {
  readonly outbox = new Outbox<ToWorker>();
  readonly listeners = new Map<number, PlayerListener | undefined>();
  readonly #life = new AbortController();
  #missedBeats = 0;

  constructor(private readonly url: URL) {
    openWorker(url, this.#life.signal, 'vvc-player').then(
      (worker) => this.#connect(worker),
      (error) => this.#fail(error),
    );
  }

  close(): void {
    this.#life.abort();
    if (links.get(this.url.href) === this) links.delete(this.url.href);
  }

  #connect(worker: Worker): void {
    const { signal } = this.#life;
    if (signal.aborted) return;
    const crash = (why: string) => this.#fail(new VvcError('decoder-crashed', `The player's worker ${why}`));
    worker.onmessage = ({ data }: MessageEvent<FromWorker[]>) => {
      this.#missedBeats = 0;
      for (const told of data) if (told !== 'alive') this.listeners.get(told.id)?.(told.message);
    };
    worker.onerror = (event) => (event.preventDefault(), crash(`failed: ${event.message}`));
    // Count ticks rather than elapsed time, because a frozen page freezes its workers too.
    const watch = () => ++this.#missedBeats > PATIENCE_BEATS && crash('stopped answering');
    const watchdog = setInterval(watch, HEARTBEAT_MILLISECONDS);
    signal.addEventListener('abort', () => clearInterval(watchdog));
    this.outbox.open(worker);
  }

  #fail({ code, message }: VvcError): void {
    this.close();
    for (const listener of [...this.listeners.values()]) listener?.({ type: 'crash', code, message });
  }
}

/**
 * Opens a source in the page's player worker until `signal` aborts, and gives the function that sends to it. Without a
 * listener, it only has the workers start and the decoder compile.
 */
export function openPlayer(
  { baseUrl, threads, filmGrain }: InstallOptions,
  signal: AbortSignal,
  listener?: PlayerListener,
  purpose: Purpose = listener ? 'playback' : 'warmth',
): (message: ToPlayer) => void {
  const [id, url] = [++lastId, workerUrl(baseUrl)];
  const link = links.get(url.href) ?? new PlayerLink(url);
  const { outbox, listeners } = link;
  links.set(url.href, link);
  listeners.set(id, listener);
  const files = { worker: url.href, core: coreUrl(baseUrl).href };
  outbox.post({ id, config: { threads, filmGrain, files }, purpose });
  signal.addEventListener('abort', () => {
    listeners.delete(id);
    if (listeners.size) outbox.post({ id });
    else link.close();
  });
  return (message) => void (signal.aborted || outbox.postNow({ id, message }, transferToPlayer(message)));
}
