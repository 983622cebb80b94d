import type { ColourDescription } from '../../sequence/types.js';
import type { VvcFrame, VvcPlane } from '../types.js';
import { displaySize, matrixOf, UNSPECIFIED } from '../video-frame-init.js';

/** The names that WebCodecs has for code points of ITU-T H.273. */
const NAMES: Record<'primaries' | 'transfer' | 'matrix', Partial<Record<number, string>>> = {
  primaries: { 1: 'bt709', [UNSPECIFIED]: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020', 12: 'smpte432' },
  transfer: {
    ...{ 1: 'bt709', [UNSPECIFIED]: 'bt709', 6: 'smpte170m', 8: 'linear', 13: 'iec61966-2-1' },
    ...{ 14: 'bt709', 15: 'bt709', 16: 'pq', 18: 'hlg' },
  },
  matrix: { 0: 'rgb', 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020-ncl' },
};
const LAYOUTS = { '4:0:0': 'I420', '4:2:0': 'I420', '4:2:2': 'I422', '4:4:4': 'I444' };

/** Formats that this browser has turned down. */
const refused = new Set<string>();

/** Browsers can do nothing with part of a colour space, so the stream fills in what the configuration leaves open. */
const colourSpaceOf = (colour: ColourDescription, given: VideoColorSpaceInit = {}) =>
  ({
    primaries: given.primaries ?? NAMES.primaries[colour.primaries],
    transfer: given.transfer ?? NAMES.transfer[colour.transfer],
    matrix: given.matrix ?? NAMES.matrix[matrixOf(colour)],
    fullRange: given.fullRange ?? colour.fullRange,
  }) as VideoColorSpaceInit;

/** The planes at another depth, in one buffer. WebCodecs has no format without chroma, so that gets grey planes. */
function repack({ planes, width, height, bitDepth }: VvcFrame, depth: number): VvcPlane[] {
  const grey = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  const sizes = [0, 1, 2].map((index) => planes[index] ?? grey);
  const all = new (depth > 8 ? Uint16Array : Uint8Array)(
    sizes.reduce((sum, each) => sum + each.width * each.height, 0),
  );
  const [up, down] = [Math.max(depth - bitDepth, 0), Math.max(bitDepth - depth, 0)];
  let at = 0;
  return sizes.map(({ width, height }, index) => {
    const data = all.subarray(at, (at += width * height));
    const source = planes[index];
    if (!source) data.fill(1 << (depth - 1));
    for (let y = 0; source && y < height; y++) {
      for (let x = 0; x < width; x++) data[y * width + x] = (source.data[y * source.stride + x] << up) >> down;
    }
    return { data, stride: width, width, height };
  });
}

/** The size that a frame is shown at. As in browsers, one side grows and neither shrinks. */
function sizeOf(frame: VvcFrame, { displayAspectWidth: across, displayAspectHeight: down }: VideoDecoderConfig) {
  if (!across || !down) return displaySize(frame);
  const { width, height } = frame;
  return [Math.max(width, Math.round((height * across) / down)), Math.max(height, Math.round((width * down) / across))];
}

function create(frame: VvcFrame, config: VideoDecoderConfig, format: string, depth: number): VideoFrame {
  const planes = depth === frame.bitDepth && frame.planes.length > 1 ? frame.planes : repack(frame, depth);
  const [displayWidth, displayHeight] = sizeOf(frame, config);
  // In browsers the planes of a frame share one buffer.
  return new VideoFrame(planes[0].data.buffer as ArrayBuffer, {
    ...{ codedWidth: frame.width, codedHeight: frame.height, displayWidth, displayHeight },
    format: format as VideoPixelFormat,
    layout: planes.map(({ data, stride }) => ({ offset: data.byteOffset, stride: stride * data.BYTES_PER_ELEMENT })),
    timestamp: frame.timestamp,
    duration: frame.duration ?? undefined,
    colorSpace: colourSpaceOf(frame.colour, config.colorSpace),
  });
}

/** Falls back to 8 bits if the browser does not accept the frame's bit depth. */
function createAtBestDepth(frame: VvcFrame, config: VideoDecoderConfig): VideoFrame {
  const layout = LAYOUTS[frame.chromaFormat];
  const depth = frame.bitDepth + (frame.bitDepth % 2);
  const format = `${layout}P${depth}`;
  if (depth === 8 || refused.has(format)) return create(frame, config, layout, 8);
  try {
    return create(frame, config, format, depth);
  } catch {
    const shallow = create(frame, config, layout, 8);
    refused.add(format);
    return shallow;
  }
}

/** Copies a frame to a `VideoFrame`, as its configuration describes it. */
export function toVideoFrame(frame: VvcFrame, config: VideoDecoderConfig): VideoFrame {
  const upright = createAtBestDepth(frame, config);
  const { rotation, flip } = config as { rotation?: number; flip?: boolean };
  if (!rotation && !flip) return upright;
  try {
    // This shares the samples, and leaves it to the browser to turn the display size.
    return new VideoFrame(upright, { rotation, flip } as VideoFrameInit);
  } finally {
    upright.close();
  }
}
