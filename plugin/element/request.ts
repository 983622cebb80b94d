import { lookAhead } from '../../src/containers/live/look-ahead.js';
import { DEFAULT_RETRY_POLICY } from '../../src/containers/sources/back-off.js';
import { httpSource } from '../../src/containers/sources/http.js';
import type { ByteSource } from '../../src/containers/types.js';
import type { LiveSource } from './play-live.js';
import type { SourceOptions } from './source-options.js';

/** A response of unknown length that ends within this time is a file. */
const SHORT_FILE_MILLISECONDS = 200;
/** A live stream has a back-off of its own. */
const SINGLE_TRY = { ...DEFAULT_RETRY_POLICY, retries: 0, retriesAtFirst: 0 };

/** Tells a file from a live stream. The response is then read on, since some senders take only one connection. */
export async function request(
  url: string,
  { signal, credentials, fetch, demand }: SourceOptions,
): Promise<{ bytes: ByteSource; live?: LiveSource }> {
  const init = { signal, credentials, fetch };
  const http = httpSource(url, init, DEFAULT_RETRY_POLICY, () => !demand.isForAll);
  let live: LiveSource | undefined;
  const mayBeLive = () => !live?.isFile;
  const { format, hasEnded, chunks } = await lookAhead(
    http.read(0, mayBeLive),
    SHORT_FILE_MILLISECONDS,
    () => http.isSized,
  );
  if (format && !hasEnded) {
    const reconnect = () => httpSource(url, init, SINGLE_TRY).read(0, mayBeLive);
    return { bytes: http, live: (live = { format, chunks, reconnect, mayBeFile: true }) };
  }
  const unread = [chunks];
  const read = (position: number) => (!position && unread.pop()) || http.read(position);
  return { bytes: { size: http.size, read } };
}
