import { unlessDamaged } from '../damage.js';
import { DETECTION_BYTES, detectFormat } from '../detect-format.js';
import { ByteQueue } from '../byte-queue.js';
import type { Box } from '../mp4/boxes.js';
import { tablesOf } from '../mp4/movie.js';
import { loadBox, type PlacedBox, topLevelBoxes } from '../mp4/top-level-boxes.js';
import { SourceReader } from '../sources/source-reader.js';
import type { ByteSource } from '../types.js';
import { Mp4Decryptor, type Resumption } from './mp4-decryptor.js';
import { sampleEntriesOf } from './protected-tracks.js';
import type { DecryptionOptions } from './types.js';

async function* decrypted(chunks: AsyncIterable<Uint8Array>, decryptor: Mp4Decryptor): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield* await decryptor.push(chunk);
  const rest = decryptor.end();
  if (rest.length) yield rest;
}

/** Decrypts input that can only be read in order. What is not MP4 passes through. */
export async function* decryptStream(
  chunks: AsyncIterable<Uint8Array>,
  options: DecryptionOptions,
): AsyncGenerator<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    const head = new ByteQueue();
    for (let next; head.length < DETECTION_BYTES && !(next = await iterator.next()).done;) head.push(next.value);
    const isMp4 = detectFormat(head.peek(DETECTION_BYTES)) === 'mp4';
    async function* all() {
      yield head.take(head.length);
      yield* { [Symbol.asyncIterator]: () => iterator };
    }
    yield* isMp4 ? decrypted(all(), new Mp4Decryptor(options)) : all();
  } finally {
    await iterator.return?.();
  }
}

/** The top-level boxes of a file, learnt as far as they are needed. */
class Layout {
  private readonly boxes: PlacedBox[] = [];
  private movie?: { position: number; moov: Box };

  constructor(private readonly source: ByteSource) {}

  /** The first box that passes a test. */
  async find(test: (box: PlacedBox) => boolean): Promise<PlacedBox | undefined> {
    const { boxes } = this;
    const known = boxes.find(test);
    if (known) return known;
    const end = () => (boxes.length ? boxes.at(-1)!.position + boxes.at(-1)!.size : 0);
    const reader = new SourceReader(this.source);
    try {
      for await (const box of topLevelBoxes(reader, end())) {
        // Another search may have come this far meanwhile.
        if (box.position === end()) boxes.push(box);
        if (test(box)) return box;
      }
    } finally {
      await reader.close();
    }
  }

  async load(placed: PlacedBox): Promise<Box> {
    if (this.movie?.position === placed.position) return this.movie.moov;
    const reader = new SourceReader(this.source);
    const moov = await loadBox(reader, placed).finally(() => reader.close());
    this.movie = { position: placed.position, moov };
    return moov;
  }

  /** Where to start for the bytes from `wanted` on. `firstMoov` serves the media that comes before it. */
  async resumption(wanted: number, firstMoov: PlacedBox): Promise<Resumption | undefined> {
    const around = await this.find(({ position, size }) => position + size > wanted);
    if (!around) return undefined;
    const latest = (type: string, before = around) =>
      this.boxes.findLast((box) => box.type === type && box.position <= before.position);
    const [moov, moof] = [latest('moov') ?? firstMoov, latest('moof')];
    const first = moof && moof.position > moov.position ? moof : around;
    // Only media data can be entered in the middle: any other box is read whole.
    const isInside = first.type === 'mdat' && wanted >= first.position + first.headerSize;
    return {
      moov: await this.load(moov),
      moovPosition: moov.position,
      fileStart: latest('ftyp', moov)?.position ?? 0,
      position: isInside ? wanted : first.position,
      nextBox: first.position + (isInside ? first.size : 0),
    };
  }
}

function isEncrypted(moov: Box, { videoOnly }: DecryptionOptions): boolean {
  const entries = [...moov.all('trak')].flatMap((trak) => unlessDamaged(() => sampleEntriesOf(tablesOf(trak))) ?? []);
  return entries.some(({ type }) => type === 'encv' || (type === 'enca' && !videoOnly));
}

/** The clear form of a file, which can be read from any position. A file that is not encrypted MP4 is given back as it is. */
export async function decryptSource(source: ByteSource, options: DecryptionOptions): Promise<ByteSource> {
  const reader = new SourceReader(source);
  const head = await reader.read(0, DETECTION_BYTES).finally(() => reader.close());
  const layout = new Layout(source);
  const first = detectFormat(head) === 'mp4' && (await layout.find(({ type }) => type === 'moov' || type === 'moof'));
  if (!first || first.type !== 'moov') return source;
  // A broken moov box is left for the demuxer to report.
  const moov = await layout.load(first).catch(() => undefined);
  if (!moov || !unlessDamaged(() => isEncrypted(moov, options))) return source;
  return {
    size: () => source.size(),
    async *read(position) {
      const resumption = await layout.resumption(position, first);
      if (!resumption) return;
      const decryptor = new Mp4Decryptor(options);
      let at = decryptor.resume(resumption);
      for await (const bytes of decrypted(source.read(at), decryptor)) {
        if (at + bytes.length > position) yield bytes.subarray(Math.max(position - at, 0));
        at += bytes.length;
      }
    },
  };
}
