// Our own streams, with the number of each picture taken from its order count alone.
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import type { Demuxed, VideoSample } from '../../src/containers/types.js';
import { videoOf } from '../../src/containers/video-track.js';
import { AccessUnitClassifier, type AccessUnitKind } from '../../src/sequence/access-unit-kind.js';
import { join, media, realWorld, upTo } from '../containers/support/demux.js';

export const RATE = 30;
/** By how many pictures decoding runs ahead of the screen. */
export const DELAY = 5;

export type Picture = VideoSample & { frame: number; kind: AccessUnitKind };

function numbered(...parts: Uint8Array[]): Picture[] {
  const items: Demuxed[] = [];
  new Mp4Demuxer((item) => items.push(item)).push(join(...parts));
  const classifier = new AccessUnitClassifier();
  let sequence = 0;
  const read = videoOf(items).map((sample) => {
    const kind = classifier.classify(sample.nalUnits)!;
    return { ...sample, kind, rank: (sequence += Number(kind.startsSequence)) * 1e6 + kind.poc };
  });
  const ranks = read.map(({ rank }) => rank).sort((a, b) => a - b);
  return read.map(({ rank, ...picture }) => ({ ...picture, frame: ranks.indexOf(rank) }));
}

const segments = (name: string, count: number, first = 0) =>
  [`${name}-init.mp4`, ...upTo(count, first).map((n) => `${name}-${n}.m4s`)].map(media);
const wrapping = ['init.mp4', 'i3.m4s', 'i4.m4s', 'i5.m4s'].map((name) => realWorld(`cuts/idr-wrap/${name}`));

export const FILMS = {
  'open GOP': numbered(...segments('arc/360p', 3, 1)),
  'closed GOP': numbered(media('muxed/360p.m4s')).slice(0, 192),
  'order counts that wrap': numbered(...wrapping),
  'low delay': numbered(...segments('gdr/video', 4)),
};

/** Gives pictures their right times, with the first on screen at `start`. */
export const timed = (pictures: Picture[], start: number): Picture[] =>
  pictures.map((picture, i) => ({
    ...picture,
    presentationTime: start + picture.frame / RATE,
    decodeTime: start + (i - DELAY) / RATE,
    duration: 1 / RATE,
  }));
