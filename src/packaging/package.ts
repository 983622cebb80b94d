import type { Protection } from './encryptor.js';
import { misfit } from './faults.js';
import { IFrameWriter } from './i-frames.js';
import type { Inputs } from './inputs/open-inputs.js';
import { writeMpd } from './manifests/dash.js';
import { writePlaylists } from './manifests/hls.js';
import { distinct, keyName, type Presentation, subtitlesName, type Thumbnails } from './manifests/presentation.js';
import { cutPictures } from './picture-cutter.js';
import { SoundCutter } from './sound-cutter.js';
import { type Switch, SwitchJudge } from './switch-judge.js';
import { TrackWriter } from './track-writer.js';
import type { Destination, Listing, PictureTrack } from './types.js';

export interface PackageOptions {
  /** The length to aim at, in seconds. */
  segmentDuration: number;
  singleFile?: boolean;
  protection?: Protection;
  onPictures(count: number): void;
  writeThumbnails?(duration: number): Promise<Thumbnails>;
}

/** Names come from what a track is, never from its file's name, so they are safe in any URL. */
const listedIds = (prefix: string, listings: readonly Listing[]) =>
  distinct(
    listings.map(({ language }) => (language ? `${prefix}-${language.toLowerCase()}` : prefix)),
    '_',
  );

const pictureIds = (tracks: readonly PictureTrack[]) =>
  distinct(
    tracks.map((track) => `${track.coding === 'vvc' ? 'vvc' : 'h264'}-${track.format().height}p`),
    '_',
  );

/** The smallest rendition of each codec gives the I-frames. */
function iFrameSources(tracks: readonly PictureTrack[]): number[] {
  const bySize = tracks.toSorted((a, b) => a.format().height - b.format().height);
  return ['vvc', 'avc']
    .map((coding) => tracks.indexOf(bySize.find((it) => it.coding === coding)!))
    .filter((i) => i >= 0);
}

/** Writes one set of segments, and HLS and DASH manifests over them. */
export async function packageLadder(
  inputs: Inputs,
  destination: Destination,
  options: PackageOptions,
): Promise<Presentation & { switches: Switch[] }> {
  const { protection } = options;
  const ids = pictureIds(inputs.pictures);
  const soundIds = listedIds('audio', inputs.sounds);
  const pictures = inputs.pictures.map((track, i) => new TrackWriter(ids[i], track, destination, options));
  const sounds = inputs.sounds.map((track, i) => ({
    cutter: new SoundCutter(track),
    writer: new TrackWriter(soundIds[i], track, destination, options),
    hasFrames: false,
  }));
  const iFrames = iFrameSources(inputs.pictures).map((index) => ({
    index,
    writer: new IFrameWriter(`${ids[index]}-iframes`, inputs.pictures[index], destination, protection),
  }));
  const judge = new SwitchJudge(inputs.pictures);

  let duration = 0;
  for await (const { segments, end, isLast } of cutPictures(inputs.pictures, options.segmentDuration)) {
    judge.push(segments);
    for (const [i, samples] of segments.entries()) pictures[i].write(samples);
    for (const { index, writer } of iFrames) writer.write(segments[index]);
    for (const sound of sounds) {
      const samples = await sound.cutter.cut(end, isLast);
      sound.writer.write(samples);
      sound.hasFrames ||= samples.length > 0;
      if (isLast && !sound.hasFrames)
        throw misfit('None of its sound goes with the picture', sound.writer.track.source);
    }
    options.onPictures(segments.reduce((count, { length }) => count + length, 0));
    duration = end;
  }

  const subtitleIds = listedIds('subtitles', inputs.subtitles);
  const presentation = {
    duration,
    pictures: pictures.map((writer) => writer.finish()),
    iFrames: iFrames.flatMap(({ writer }) => writer.finish() ?? []),
    sounds: sounds.map(({ writer }) => writer.finish()),
    subtitles: inputs.subtitles.map((subtitles, i) => ({ ...subtitles, id: subtitleIds[i] })),
    thumbnails: await options.writeThumbnails?.(duration),
  };
  for (const { id, webVtt } of presentation.subtitles) destination.write(subtitlesName(id), [webVtt]);
  const usedKeys = [...presentation.pictures, ...presentation.sounds].flatMap((it) => it.encryptor?.contentKey ?? []);
  for (const { id, key } of new Set(usedKeys)) destination.write(keyName(id), [key]);
  for (const [name, text] of writePlaylists(presentation).set('master.mpd', writeMpd(presentation)))
    destination.write(name, [Buffer.from(text)]);
  return { ...presentation, switches: judge.switches };
}
