import { VvcError } from '../../errors.js';
import { naming } from '../faults.js';
import { Lookahead } from '../lookahead.js';
import type { ByteSpan, Notify, PictureTrack, Sample } from '../types.js';
import { frameRateOf, ticksOf, timescaleFor } from './frame-rate.js';

/** Enough to measure a frame rate, and to take in the leading pictures of any random-access point. */
const LOOKAHEAD = 128;

/** An access unit with its times in seconds, on the clock of its container. */
export interface Picture {
  data: Uint8Array;
  presentationTime: number;
  /** Set where `duration` is the step to the next decode time, and not the time on screen. */
  decodeTime?: number;
  duration: number;
  type?: 'IRAP' | 'GDR' | 'RASL';
  poc?: number;
  /** For a GDR picture, the order count of its recovery point. */
  recoveryPoc?: number;
  sliceData?: ByteSpan[];
}

/** The pictures of a file, in decoding order. */
export interface PictureSource extends Pick<PictureTrack, 'coding' | 'format'> {
  pictures: AsyncGenerator<Picture>;
}

const isRandomAccess = ({ type }: Picture) => type === 'IRAP' || type === 'GDR';

/** Leaves out what no decoder would show: all before the first random-access point, and the RASL pictures of that. */
async function* decodable(pictures: AsyncIterable<Picture>, notify: Notify): AsyncGenerator<Picture> {
  let [points, omitted] = [0, 0];
  for await (const picture of pictures) {
    if (isRandomAccess(picture)) points++;
    if (points > (picture.type === 'RASL' ? 1 : 0)) yield picture;
    else omitted++;
  }
  if (points && omitted) notify(`${omitted} pictures at the start cannot be decoded, and are left out`);
}

/** What kind of stream access point the first of some pictures is. */
function accessOf([point, ...later]: Picture[]): Pick<Sample, 'sapType' | 'rollDistance'> {
  if (point.type === 'GDR') {
    const recovery = [point, ...later].findIndex(({ poc }) => poc! >= point.recoveryPoc!);
    // Order counts rise by at least 1 a picture, so their difference is never too few.
    return { sapType: 4, rollDistance: recovery < 0 ? point.recoveryPoc! - point.poc! : recovery };
  }
  const end = later.findIndex(isRandomAccess);
  const group = end < 0 ? later : later.slice(0, end);
  if (group.some(({ type }) => type === 'RASL')) return { sapType: 3 };
  return { sapType: group.some(({ presentationTime }) => presentationTime < point.presentationTime) ? 2 : 1 };
}

/** Times the pictures of a file from 0. `origin` is where that lies on the container's clock. */
export async function openPictureTrack(
  source: string,
  { pictures, coding, format }: PictureSource,
  notify: Notify,
): Promise<{ track: PictureTrack; origin: number }> {
  const ahead = new Lookahead(decodable(pictures, notify), LOOKAHEAD);
  const first = await ahead.peek();
  if (!first) throw new VvcError('invalid-bitstream', 'It has no random-access point with its parameter sets');
  const origin = Math.min(...ahead.items.map(({ presentationTime }) => presentationTime));
  const decodeOrigin = first.decodeTime ?? origin;
  const frameRate = frameRateOf(ahead.items.map(({ duration }) => duration));
  const timescale = timescaleFor(frameRate);
  if (!(timescale < 2 ** 32)) throw new VvcError('invalid-container', 'Its pictures have no duration');
  const ticks = (time: number) => ticksOf(time, frameRate, timescale);

  async function* samples(): AsyncGenerator<Sample> {
    let decodeTime = 0;
    let pointTime = -Infinity;
    for (let picture; (picture = await ahead.peek()); ahead.items.shift()) {
      const { data, presentationTime, type, sliceData } = picture;
      // Rounding times, not durations, keeps errors from adding up.
      const start = (picture.decodeTime ?? presentationTime) - decodeOrigin;
      const duration = ticks(start + picture.duration) - ticks(start);
      const compositionOffset = ticks(presentationTime - origin) - decodeTime;
      if (!(duration < 2 ** 31 && Math.abs(compositionOffset) < 2 ** 31))
        throw new VvcError('invalid-container', 'Its pictures are too far apart in time');
      const sample: Sample = { data, decodeTime, duration, compositionOffset, sliceData };
      if (isRandomAccess(picture)) {
        pointTime = presentationTime;
        Object.assign(sample, accessOf(ahead.items));
      } else if (presentationTime < pointTime) sample.leading = type === 'RASL' ? type : 'RADL';
      yield sample;
      decodeTime += duration;
    }
  }
  const track = { kind: 'video', source, coding, format, frameRate, timescale } as const;
  return { track: { ...track, samples: naming(source, samples()) }, origin };
}
