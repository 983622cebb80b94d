import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { isSlice, parseNalHeader } from '../../../src/bitstream/nal-unit.js';
import { DetectingDemuxer } from '../../../src/containers/demux-stream.js';
import { openMediaFile } from '../../../src/containers/media-file.js';
import { blobSource } from '../../../src/containers/sources/blob.js';
import type { Demuxed, DemuxOptions, VideoSample } from '../../../src/containers/types.js';

export const media = (path: string) =>
  new Uint8Array(readFileSync(new URL(`../../../examples/media/${path}`, import.meta.url)));

export const realWorld = (path: string) =>
  new Uint8Array(readFileSync(new URL(`../../real-world/${path}`, import.meta.url)));

export const openFile = (bytes: Uint8Array, options?: DemuxOptions) =>
  openMediaFile(blobSource(new Blob([bytes as BlobPart])), options);

export const upTo = (count: number, from = 0) => Array.from({ length: count }, (_, i) => from + i);

export { join } from './join.js';

/** Sorts what a demuxer found by kind. */
export const byKind = (items: Demuxed[]) => ({
  items,
  tracks: items.flatMap((item) => (item.kind === 'tracks' ? item.tracks : [])),
  video: items.flatMap((item) => (item.kind === 'video' ? item.sample : [])),
  audio: items.flatMap((item) => (item.kind === 'audio' ? item.sample : [])),
  text: items.flatMap((item) => (item.kind === 'text' ? item.sample : [])),
  warnings: items.flatMap((item) => (item.kind === 'warning' ? item.warning.code : [])),
  damage: items.flatMap((item) => (item.kind === 'damage' ? item.error.message : [])),
});

/** Demuxes a whole input, pushed in chunks whose sizes repeat `chunkSizes`. */
export function demux(
  bytes: Uint8Array,
  { chunkSizes = [Infinity], ...options }: DemuxOptions & { chunkSizes?: number[] } = {},
) {
  const items: Demuxed[] = [];
  const demuxer = new DetectingDemuxer((item) => items.push(item), options);
  for (let at = 0, i = 0; at < bytes.length; i++)
    demuxer.push(bytes.subarray(at, (at += chunkSizes[i % chunkSizes.length])));
  demuxer.end();
  return byKind(items);
}

export async function collect(batches: AsyncIterable<Demuxed[]>) {
  const items: Demuxed[] = [];
  for await (const batch of batches) items.push(...batch);
  return byKind(items);
}

export const digest = (...parts: Uint8Array[]) => createHash('md5').update(Buffer.concat(parts)).digest('hex');
export const typesOf = (sample: VideoSample) => sample.nalUnits.map((nalUnit) => parseNalHeader(nalUnit)?.type);

/** A digest of the slices of each sample, which no container changes. */
export const slicesOf = (samples: VideoSample[]) =>
  samples.map(({ nalUnits }) => digest(...nalUnits.filter((nalUnit) => isSlice(nalUnit[1] >> 3))));

/** The presentation time of each sample, in frames of the test media after `start`. */
export const framesOf = (samples: VideoSample[], start = 0) =>
  samples.map(({ presentationTime }) => Math.round((presentationTime - start) * 30) + 0);

/** What a sample shows and when, whichever way it was read. */
export const picturesOf = (samples: VideoSample[]) =>
  samples.map(({ nalUnits, presentationTime }) => [digest(...nalUnits), presentationTime.toFixed(6)]);

export const startOf = (samples: VideoSample[]) => Math.min(...samples.map((sample) => sample.presentationTime));

/** The stream that all of examples/media/files hold. */
export const openGop = demux(media('raw/open-gop.266')).video;

export const typedError = (code: string, message: RegExp) => ({
  name: 'VvcError',
  code,
  message: expect.stringMatching(message),
});
