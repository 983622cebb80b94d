// What a slow machine gains and loses when pictures that nothing refers to are decoded with less detail.
import { readFileSync } from 'node:fs';
import { VvcDecoder, type VvcFrame } from '../../src/decoder/index.js';
import { interleaved, printTable, ratios, spread } from './report.js';
import type { Settings, Stream } from './settings.js';

const baseUrl = new URL('../../dist/', import.meta.url);
/** Enough to keep the decoder busy, and for it to see which pictures later ones refer to. */
const QUEUED_CHUNKS = 12;

async function decode({ path, boundaries }: Stream, mayOmitDetail: boolean, onFrame?: (frame: VvcFrame) => void) {
  const bytes = readFileSync(path);
  const output = (frame: VvcFrame) => (onFrame?.(frame), frame.close());
  const decoder = new VvcDecoder({ output, error: (error) => console.error(error) });
  decoder.configure({ baseUrl, threads: 1 });
  decoder.setOptions({ mayOmitDetail } as object);
  const start = performance.now();
  for (const [timestamp, end] of boundaries.slice(1).entries()) {
    while (decoder.decodeQueueSize >= QUEUED_CHUNKS) await new Promise((resolve) => (decoder.ondequeue = resolve));
    decoder.decode({ data: bytes.subarray(boundaries[timestamp], end), timestamp });
  }
  await decoder.flush();
  decoder.close();
  return performance.now() - start;
}

/** The lowest luma PSNR of a picture against the exact one. */
async function worstPsnr(stream: Stream): Promise<number> {
  const exact = new Map<number, ArrayLike<number>>();
  await decode(stream, false, ({ timestamp, planes }) => exact.set(timestamp, planes[0].data.slice()));
  let worst = Infinity;
  await decode(stream, true, ({ timestamp, bitDepth, planes: [{ data, stride, width, height }] }) => {
    const other = exact.get(timestamp)!;
    let error = 0;
    for (let y = 0; y < height; y++) {
      for (let at = y * stride; at < y * stride + width; at++) error += (data[at] - other[at]) ** 2;
    }
    worst = Math.min(worst, 10 * Math.log10(((2 ** bitDepth - 1) ** 2 * width * height) / error));
  });
  return worst;
}

export async function lessDetail({ streams, repeats }: Settings): Promise<void> {
  const [stream] = streams();
  const psnr = await worstPsnr(stream);
  const [exact, reduced] = await interleaved(repeats, [() => decode(stream, false), () => decode(stream, true)]);
  printTable('Decoding with less detail, on one thread', [
    ['Stream', 'Speed against exact decoding', 'Worst picture, dB'],
    [stream.name, spread(ratios(exact, reduced), 2), psnr.toFixed(1)],
  ]);
}
