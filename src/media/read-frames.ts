import type { MediaFile } from '../containers/types.js';
import { MAX_REORDER } from '../containers/video-track.js';
import type { VvcDecoderConfig } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { MAX_HIDDEN_CHUNKS, PictureDecoder } from './picture-decoder.js';
import { PictureQueue } from './picture-queue.js';
import { type Picture, ROUNDING, SAME_TIME } from './pictures.js';
import { SharedFrame } from './shared-frame.js';
import type { FrameRange, MediaFrame } from './types.js';

/** How many pictures decoding runs ahead of the reader: as many as fit in `samples`, from `least` to `most`. */
const AHEAD = { samples: 100e6, least: 8, most: 48 };

type Result = SharedFrame | VvcError;

interface Chunk {
  picture: Picture;
  isWanted: boolean;
}

/** The pictures that a span needs, and the faults of the container within it. */
async function* chunksOf(queue: PictureQueue, start: number, end: number): AsyncGenerator<Chunk | VvcError> {
  /** Pictures after the span, which are only decoded if one within it follows them. */
  const beyond: Chunk[] = [];
  for (let picture; beyond.length <= MAX_REORDER && (picture = await queue.take());) {
    const isWanted = picture.isShown && picture.time >= start && picture.time < end;
    beyond.push({ picture, isWanted });
    if (picture.time >= end) continue;
    if (picture.damage && isWanted) yield picture.damage;
    yield* beyond.splice(0);
  }
  if (queue.finalDamage && !beyond.length) yield queue.finalDamage;
}

/** Decodes chunks a bounded way ahead of whoever takes the frames. Faults come in their place among them. */
async function* decodeChunks(
  chunks: AsyncIterable<Chunk | VvcError>,
  config: VvcDecoderConfig,
  signal: AbortSignal,
): AsyncGenerator<Result> {
  const ready: Result[] = [];
  const keep = (result: Result) => void ready.push(result);
  signal.addEventListener('abort', () =>
    ready.splice(0).forEach((each) => each instanceof SharedFrame && each.close()),
  );
  const decoder = new PictureDecoder(config, signal, { frame: keep, damage: keep });
  async function* drainTo(queueSize: number) {
    while (ready.length || decoder.queueSize > queueSize) {
      if (ready.length) yield ready.shift()!;
      else await decoder.until(() => ready.length > 0 || decoder.queueSize <= queueSize);
    }
  }

  decoder.restart();
  let hasWanted = false;
  let failure: unknown;
  try {
    for await (const chunk of chunks) {
      if (chunk instanceof VvcError) {
        yield* drainTo(0);
        yield chunk;
        continue;
      }
      decoder.decode(chunk.picture, chunk.isWanted);
      hasWanted ||= chunk.isWanted;
      const { width, height } = chunk.picture.track;
      const fitting = Math.min(Math.max(AHEAD.samples / (width * height), AHEAD.least), AHEAD.most);
      const limit = hasWanted ? fitting : MAX_HIDDEN_CHUNKS;
      // Headers are much cheaper to read many at a time, since decoding empties the processor's caches.
      if (decoder.queueSize + ready.length >= limit) yield* drainTo(limit / 2);
      else if (ready.length) yield ready.shift()!;
    }
  } catch (error) {
    // When reading fails, the pictures before the fault are still wanted.
    failure = error;
  }
  yield* drainTo(0);
  await decoder.flush().catch((error) => (failure ??= error));
  yield* drainTo(0);
  signal.throwIfAborted();
  if (failure) throw failure;
}

/** Of frames that were decoded with a margin, those on screen during a span. Only the next frame tells when one ends. */
async function* trim(results: AsyncIterable<Result>, start: number, end: number): AsyncGenerator<Result> {
  let held: SharedFrame | undefined;
  try {
    for await (const result of results) {
      if (result instanceof VvcError) yield result;
      else if (result.time >= end) result.close();
      else if (result.time <= start) held = (held?.close(), result);
      else {
        const earlier = held;
        held = result;
        if (earlier) yield earlier;
      }
    }
    const last = held;
    held = undefined;
    if (last) yield last;
  } finally {
    held?.close();
  }
}

/** The frames that are on screen during a span, in order. Any of `signals` ends it, even while it waits for its reader. */
export async function* readFrames(
  file: MediaFile,
  { from = 0, to = Infinity, damage }: FrameRange,
  config: VvcDecoderConfig,
  signals: AbortSignal[],
): AsyncGenerator<MediaFrame, void, undefined> {
  const life = new AbortController();
  for (const signal of signals) signal.throwIfAborted();
  for (const signal of signals) {
    signal.addEventListener('abort', () => life.abort(signal.reason), { signal: life.signal });
  }
  try {
    const queue = new PictureQueue(file, life.signal);
    const { time, duration, isField } = await queue.locate(from);
    if (to === from) return;
    const end = Math.max(to - ROUNDING, time + SAME_TIME);
    // A frame that is woven from two fields needs both, whichever of them is at the edge of the span.
    const margin = isField ? 1.5 * duration : 0;
    const results = decodeChunks(chunksOf(queue, time - SAME_TIME - margin, end + margin), config, life.signal);
    for await (const result of isField ? trim(results, time + SAME_TIME, end) : results) {
      if (result instanceof SharedFrame) yield result.handOver();
      else if (damage) damage(result);
      else throw result;
      life.signal.throwIfAborted();
    }
  } finally {
    life.abort();
  }
}
