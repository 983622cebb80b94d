// The part of the shell that is loaded when VVC is met.
import { Subject } from 'rxjs';
import { defaultBrowserThreads } from '../decoder/platform/threads.js';
import { Feeder } from '../mse/feeder.js';
import { RemoteStore } from '../mse/remote-store.js';
import type { VvcSourceBuffer } from '../mse/vvc-source-buffer.js';
import type { FromPlayer, Played, ToPlayer } from '../pipeline/protocol.js';
import type { InstallOptions } from '../pipeline/types.js';
import { Surface } from '../render/surface.js';
import { showCaptions } from './captions.js';
import { explainDecodeErrors, failElement } from './element-error.js';
import { KeyTrial } from './key-trial.js';
import { keyringOf } from './keyring.js';
import { outletOf } from './output.js';
import { isWatched } from './page-scripts.js';
import { play } from './play.js';
import { openPlayer } from './player-link.js';
import { deviceFor } from './speed/device.js';
import { supplyKeys } from './supply-keys.js';

/** Joins a SourceBuffer and its element to the player worker, until `signal` aborts. */
export function attachSource(
  source: VvcSourceBuffer,
  { canvas, signal, ...options }: InstallOptions & { canvas: HTMLCanvasElement; signal: AbortSignal },
): void {
  const { video } = source;
  const { baseUrl } = options;
  const outlet = outletOf(video);
  const messages$ = new Subject<FromPlayer>();
  const played$ = new Subject<Played>();
  const keyring = keyringOf(video);
  const trial = new KeyTrial(keyring);
  const post = openPlayer(options, signal, (message) => {
    const wrongKey = trial.review(message);
    if (wrongKey) return failElement(video, wrongKey, { isFinal: true });
    if (message.type === 'store') return store.receive(message.reply);
    if (message.type === 'played') return played$.next(message.played);
    if (message.type === 'crash') store.close();
    messages$.next(message);
  });
  const send = (message: ToPlayer) => (trial.noteSent(message), post(message));
  const store = new RemoteStore(
    (request) => send({ type: 'store', request }),
    () => video.currentTime,
  );
  const feeder = new Feeder(source, store, baseUrl, signal);
  const surface = new Surface(video, {
    canvas,
    send: (message) => send({ type: 'easel', message }),
    isWatched: () => isWatched(video),
    owesEveryPicture: () => outlet.frames$.observed && outlet.layers$.value.maxTemporalId !== undefined,
    baseUrl,
    signal,
  });

  const subscription = play(video, { player: { send, messages$ }, feeder, surface, canvas }).subscribe();
  subscription.add(showCaptions(video, feeder.captions$, baseUrl, signal).subscribe());
  subscription.add(deviceFor(options).learnFrom(played$));
  subscription.add(supplyKeys(video, messages$).subscribe(send));
  subscription.add(() => (keyring.decryptedWith = {}));
  explainDecodeErrors(video, () => trial.explainDecodeError(), signal);
  subscription.add(outlet.discontinuities$.subscribe(() => store.noteBreak()));
  signal.addEventListener('abort', () => (subscription.unsubscribe(), store.close()));
  const describe = () => ({
    threads: options.threads ?? defaultBrowserThreads(),
    drawing: surface.drawing,
    stream: surface.format && { codec: feeder.track?.codec, ...surface.format },
  });
  outlet.reporter.describe = describe;
  signal.addEventListener('abort', () => outlet.reporter.keepDescription());
  source.connect(feeder);
}
