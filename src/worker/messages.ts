// The protocol of each source, as it is posted between the page and the player worker. Both get arrays of these.
import type { PlaybackConfig } from '../decoder/held-samples.js';
import type { FromPlayer, ToPlayer } from '../pipeline/protocol.js';

/** A source that is opened for `warmth` plays nothing, and only keeps the decoder's workers running. */
export type Purpose = 'playback' | 'warmth' | 'calibration';

export type ToWorker =
  | { id: number; config: PlaybackConfig; purpose: Purpose }
  /** Without a message, it closes the source. */
  | { id: number; message?: ToPlayer };

export type FromWorker = { id: number; message: FromPlayer } | 'alive';

export const HEARTBEAT_MILLISECONDS = 1000;

export function transferToPlayer(sent: ToPlayer): Transferable | undefined {
  if (sent.type === 'store') return 'bytes' in sent.request ? sent.request.bytes.buffer : undefined;
  if (sent.type !== 'easel' || sent.message.type === 'view') return undefined;
  return sent.message.type === 'return' ? sent.message.pixels?.buffer : sent.message.canvas;
}

export function transferFromPlayer(told: FromPlayer): Transferable | undefined {
  if (told.type === 'store') return 'bytes' in told.reply ? told.reply.bytes?.buffer : undefined;
  const image = told.type === 'easel' && told.message.type === 'picture' ? told.message.loan?.image : undefined;
  return image instanceof Uint8Array ? image.buffer : image;
}

/** Whether anything on the page may be waiting for a message. */
export function isUrgent(told: FromPlayer): boolean {
  if (told.type === 'easel') return told.message.type === 'first' || told.message.isUrgent;
  return told.type !== 'stats' && told.type !== 'played' && !(told.type === 'event' && told.event.type === 'picture');
}
