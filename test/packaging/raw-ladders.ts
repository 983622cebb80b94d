// Raw streams of each kind that a ladder can be made of, with sound of the same length.
import { readFileSync } from 'node:fs';
import { toAnnexB } from '../bench/annex-b.js';
import { inMedia } from './support.js';

const FRAMES_IN_SEGMENT = 64;

const read = (path: string) => readFileSync(inMedia(path));
const numbered = (count: number, first: number, name: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => read(name(first + i)));
const ofArc = (id: string, frames: number) => [
  read(`arc/${id}-init.mp4`),
  ...numbered(frames / FRAMES_IN_SEGMENT, 1, (i) => `arc/${id}-${i}.m4s`),
];

/** `hardFrame` is a leading picture, or one within a recovery, where the stream has any. */
export const RAW_LADDERS = {
  'open GOP': { frames: 256, hardFrame: 134, renditions: ['360p', '540p'].map((id) => () => toAnnexB(ofArc(id, 256))) },
  'closed GOP': {
    frames: 256,
    hardFrame: 134,
    renditions: ['180p', '360p'].map((id) => () => toAnnexB(numbered(4, 0, (i) => `closed-ts/${id}-${i}.ts`))),
  },
  GDR: { frames: 192, hardFrame: 99, renditions: [() => read('raw/gdr.266')] },
  layers: { frames: 128, hardFrame: 70, renditions: [() => read('raw/two-layers.266')] },
  HDR: { frames: 33, hardFrame: 20, renditions: [() => read('colour/pq.266')] },
};

export type RawLadder = keyof typeof RAW_LADDERS;

/** Writes the inputs of a ladder, and gives their paths. One that is shorter than a segment has no sound. */
export function writeRawLadder(ladder: RawLadder, write: (name: string, bytes: Uint8Array) => string) {
  const { frames, renditions } = RAW_LADDERS[ladder];
  const name = ladder.replace(' ', '-');
  return {
    pictures: renditions.map((bytesOf, i) => write(`${name}-${i}.266`, bytesOf())),
    sound: frames < FRAMES_IN_SEGMENT ? [] : [write(`${name}.m4a`, Buffer.concat(ofArc('audio', frames)))],
  };
}
