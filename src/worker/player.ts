// The player worker. It runs the pipeline of every source on a page, and starts the decoder's workers.
import { Subject, type Observable, type Subscription } from 'rxjs';
import type { PlaybackConfig } from '../decoder/held-samples.js';
import { defaultBrowserThreads } from '../decoder/platform/threads.js';
import { VvcDecoder } from '../decoder/vvc-decoder.js';
import { Outbox } from '../decoder/workers/outbox.js';
import { SampleStore } from '../mse/sample-store.js';
import { DecoderPort } from '../pipeline/decoder-port.js';
import type { FrameNotice, FromPlayer, ToPlayer } from '../pipeline/protocol.js';
import { Room } from '../pipeline/room.js';
import { serve } from '../pipeline/serve.js';
import { Easel } from '../render/easel.js';
import { calibrate } from './calibration.js';
import {
  HEARTBEAT_MILLISECONDS,
  isUrgent,
  transferFromPlayer,
  type FromWorker,
  type Purpose,
  type ToWorker,
} from './messages.js';
import { screen$ } from './screen.js';
import { warmUp } from './warm-up.js';

/** Messages that the page is not waiting for are batched for this long, so that its thread is seldom woken. */
const BATCH_MILLISECONDS = 100;

const room = new Room(defaultBrowserThreads());
const outbox = new Outbox<FromWorker>();
const sources = new Map<number, { messages$: Subject<ToPlayer>; subscription: Subscription }>();
let batch: ReturnType<typeof setTimeout> | undefined;

function tell(id: number, message: FromPlayer): void {
  if (isUrgent(message)) return outbox.post({ id, message }, transferFromPlayer(message));
  outbox.postLater({ id, message });
  batch ??= setTimeout(() => ((batch = undefined), outbox.flush()), BATCH_MILLISECONDS);
}

function start(purpose: Purpose, config: PlaybackConfig, messages$: Subject<ToPlayer>): Observable<FromPlayer> {
  if (purpose === 'calibration') return calibrate(config);
  if (purpose === 'warmth') return warmUp(config, !sources.size);
  const decoder = new DecoderPort((init) => new VvcDecoder(init), config);
  return serve(messages$, { samples: new SampleStore(), decoder, easel: new Easel<FrameNotice>(), room, screen$ });
}

function open(id: number, config: PlaybackConfig, purpose: Purpose): void {
  const messages$ = new Subject<ToPlayer>();
  const subscription = start(purpose, config, messages$).subscribe((told) => tell(id, told));
  sources.set(id, { messages$, subscription });
}

function receive(message: ToWorker): void {
  const { id } = message;
  if ('config' in message) return open(id, message.config, message.purpose);
  if (message.message) return sources.get(id)!.messages$.next(message.message);
  sources.get(id)!.subscription.unsubscribe();
  sources.delete(id);
}

onmessage = ({ data }: MessageEvent<ToWorker[]>) => data.forEach(receive);
outbox.open(self);
setInterval(() => outbox.post('alive'), HEARTBEAT_MILLISECONDS);
