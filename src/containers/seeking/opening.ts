import { VvcError } from '../../errors.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import type { MediaFile } from '../types.js';
import { requireVideo } from '../video-track.js';
import type { Seeker } from './seeker.js';

/** A recording may start this many pictures before its first parameter sets. */
const MAX_PICTURES = 300;

/** What the start of a file says about all of it. */
export interface Opening {
  tracks: MediaFile['tracks'];
  /** When the first picture and the first sound start. The second is Infinity if no sound comes that early. */
  firstPicture: number;
  firstSound: number;
  /** The length of the first picture. */
  step: number;
  hasMendedTimes: boolean;
  parameterSets: Uint8Array[];
}

export async function readOpening(seeker: Seeker): Promise<Opening> {
  const opening = { firstPicture: NaN, firstSound: Infinity, step: NaN, hasMendedTimes: false };
  let tracks: Opening['tracks'] | undefined;
  const carrier = new ParameterSetCarrier();
  let count = 0;
  for await (const batch of seeker.readFrom(-Infinity)) {
    for (const item of batch) {
      if (item.kind === 'tracks') tracks ??= { ...item.tracks, video: requireVideo(item.tracks) };
      if (item.kind === 'warning' && !count) opening.hasMendedTimes ||= item.warning.code === 'mended-times';
      if (item.kind === 'audio') opening.firstSound = Math.min(opening.firstSound, item.sample.presentationTime);
      if (item.kind !== 'video' || (count && carrier.nalUnits.length)) continue;
      // The timeline starts its decode times at the first picture on screen.
      if (!count++) Object.assign(opening, { firstPicture: item.sample.decodeTime, step: item.sample.duration });
      carrier.complete(item.sample.nalUnits);
    }
    if (count > MAX_PICTURES || carrier.nalUnits.length) break;
  }
  if (!tracks || !count) throw new VvcError('invalid-container', 'The file holds no VVC pictures');
  return { ...opening, tracks, parameterSets: carrier.nalUnits };
}
