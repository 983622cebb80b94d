import { unknownFormat } from '../../src/containers/detect-format.js';
import { lookAhead } from '../../src/containers/live/look-ahead.js';
import { readSocket, readStream } from '../../src/containers/sources/stream.js';
import { playLive } from './play-live.js';
import type { SourceOptions } from './source-options.js';

/** Plays the bytes of a stream, or of the WebSocket at a URL, as they come. */
export async function playFeed(
  video: HTMLVideoElement,
  source: string | ReadableStream,
  options: SourceOptions,
): Promise<void> {
  const { signal } = options;
  signal.throwIfAborted();
  const isUrl = typeof source === 'string';
  const connect = () => (isUrl ? readSocket(source, signal) : readStream(source, signal));
  const connection = connect();
  const { format, head, chunks } = await lookAhead(connection);
  if (format) return playLive(video, { format, chunks, reconnect: isUrl ? connect : undefined }, options);
  await connection.return(undefined);
  throw unknownFormat(head);
}
