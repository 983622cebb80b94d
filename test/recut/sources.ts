import { writeFileSync } from 'node:fs';
import { WRITERS } from '../containers/support/rewrap.js';
import { annexB } from '../containers/support/transport-stream.js';
import type { useTools } from '../support/tools.js';
import { DELAY, FILMS, RATE, timed } from './films.js';

export const ENCODES = ['open GOP', 'closed GOP', 'order counts that wrap', 'open GOP without times'] as const;
export type Encode = (typeof ENCODES)[number];

export const picturesOf = (encode: Encode) => FILMS[encode === 'open GOP without times' ? 'open GOP' : encode];

/** Has FFmpeg write an MP4 file of an encode with a tone, and gives its name. */
export function writeSource({ ffmpeg, pathOf }: ReturnType<typeof useTools>, encode: Encode): string {
  const pictures = picturesOf(encode);
  const name = `${ENCODES.indexOf(encode)}.mp4`;
  const isRaw = encode === 'open GOP without times';
  const start = isRaw ? 0 : DELAY / RATE;
  writeFileSync(
    pathOf('input'),
    isRaw ? annexB(pictures.flatMap(({ nalUnits }) => nalUnits)) : WRITERS['mpeg-ts'](timed(pictures, start)),
  );
  const tone = `-itsoffset ${start} -f lavfi -i sine=440:r=48000:d=${pictures.length / RATE}`;
  const times = isRaw ? '' : `-copyts -output_ts_offset ${-start}`;
  ffmpeg(`${isRaw ? `-f vvc -r ${RATE}` : ''} -i input ${tone} -c:v copy -c:a aac ${times} ${name}`);
  return name;
}
