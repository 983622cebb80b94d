import { ByteQueue } from '../byte-queue.js';
import { DETECTION_BYTES, detectFormat, MAX_DETECTION_BYTES } from '../detect-format.js';
import type { ContainerFormat } from '../types.js';

/** The start of some input, which has been looked at and can still be read. */
export interface LookAhead {
  /** Undefined unless the input can be played as it comes. */
  format?: ContainerFormat;
  head: Uint8Array;
  hasEnded: boolean;
  /** All the input, from its first byte. */
  chunks: AsyncGenerator<Uint8Array>;
}

/** MP4 can only be endless in fragments. */
function streamFormatOf(head: Uint8Array): ContainerFormat | undefined {
  const format = detectFormat(head);
  if (format && format !== 'mp4' && format !== 'annex-b') return format;
  // In the middle of a fragment, NAL unit lengths can look like start codes, so look for boxes first.
  if (/mvex.{4}(trex|mehd)|moof.{4}mfhd/s.test(new TextDecoder('latin1').decode(head))) return 'mp4';
  return format === 'mp4' ? undefined : format;
}

/** Reads until the format shows and `milliseconds` have passed, or until `isNeedless` says that it does not matter. */
export async function lookAhead(
  source: AsyncGenerator<Uint8Array>,
  milliseconds = 0,
  isNeedless = () => false,
): Promise<LookAhead> {
  const queue = new ByteQueue();
  let format: ContainerFormat | undefined;
  let [hasEnded, nextTry, deadline] = [false, DETECTION_BYTES, 0];
  let cut: unknown;
  const onCut = (error: unknown) => {
    // Keep the error for the next reader, which may reconnect.
    if (!queue.length) throw error;
    cut = error;
  };
  const needsMore = () => (format ? performance.now() < deadline : queue.length < MAX_DETECTION_BYTES);
  while (needsMore() && !isNeedless()) {
    const next = await source.next().catch(onCut);
    if (!next || (hasEnded = !!next.done)) break;
    deadline ||= performance.now() + milliseconds;
    queue.push(next.value);
    if (format || queue.length < nextTry) continue;
    format = streamFormatOf(queue.peek(queue.length));
    nextTry = 2 * queue.length;
  }
  const head = queue.take(queue.length);
  async function* chunks() {
    try {
      yield head;
      if (cut) throw cut;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { format: isNeedless() ? undefined : (format ?? streamFormatOf(head)), head, hasEnded, chunks: chunks() };
}
