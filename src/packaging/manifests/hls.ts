// HLS playlists, RFC 8216.
import { averageBitRate, peakBitRate, targetDurationOf } from '../../analysis/bit-rate.js';
import { perSecond } from '../inputs/frame-rate.js';
import { displaySize } from '../mp4/movie-box.js';
import { headerName, isIndependent, segmentName, trackFileName, type WrittenTrack } from '../track-writer.js';
import type { Listing, PictureTrack } from '../types.js';
import {
  groupBy,
  hex,
  keyName,
  menuNames,
  type Presentation,
  sharedTargetDuration,
  subtitlesName,
  videoRangeOf,
} from './presentation.js';

/** The first with EXT-X-MAP outside I-frame playlists. */
const VERSION = 6;
const SUBTITLE_GROUP = 'subtitles';

type Attributes = Record<string, string | number | undefined>;

const quoted = (text?: string | false) => (text ? `"${text}"` : undefined);
const playlistName = (id: string) => `${id}.m3u8`;
const playlist = (lines: string[]) => ['#EXTM3U', `#EXT-X-VERSION:${VERSION}`, ...lines, ''].join('\n');

function tag(name: string, attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `#EXT-X-${name}:${given.map((pair) => pair.join('=')).join()}`;
}

const mediaPlaylist = (targetDuration: number, lines: string[]) =>
  playlist([`#EXT-X-TARGETDURATION:${targetDuration}`, '#EXT-X-PLAYLIST-TYPE:VOD', ...lines, '#EXT-X-ENDLIST']);

const segmentTag = (seconds: number) => `#EXTINF:${seconds.toFixed(6)},`;

function keyTags({ encryptor }: WrittenTrack): string[] {
  if (!encryptor) return [];
  const { scheme, contentKey, iv } = encryptor;
  const [METHOD, IV] = scheme === 'cbcs' ? ['SAMPLE-AES', `0x${hex(iv).toUpperCase()}`] : ['SAMPLE-AES-CTR'];
  return [tag('KEY', { METHOD, URI: quoted(keyName(contentKey.id)), KEYFORMAT: quoted('identity'), IV })];
}

function segmentLines(written: WrittenTrack): string[] {
  const { id, segments, singleFile } = written;
  const map = singleFile
    ? { URI: quoted(trackFileName(id)), BYTERANGE: quoted(`${singleFile.headerSize}@0`) }
    : { URI: quoted(headerName(id)) };
  let end = singleFile ? singleFile.headerSize + singleFile.indexSize : 0;
  const lines = segments.flatMap(({ seconds, bytes }, i) => [
    segmentTag(seconds),
    ...(singleFile
      ? [`#EXT-X-BYTERANGE:${bytes}@${(end += bytes) - bytes}`, trackFileName(id)]
      : [segmentName(id, i + 1)]),
  ]);
  return [tag('MAP', map), ...keyTags(written), ...lines];
}

const independence = (tracks: WrittenTrack[]) => (tracks.every(isIndependent) ? ['#EXT-X-INDEPENDENT-SEGMENTS'] : []);

function pictureAttributes(track: PictureTrack): Attributes {
  const format = track.format();
  return { RESOLUTION: displaySize(format).join('x'), 'VIDEO-RANGE': videoRangeOf(format) };
}

function renditionTags(type: string, group: string, renditions: (Listing & { id: string; channels?: number })[]) {
  const names = menuNames(renditions, type === 'AUDIO' ? 'Sound' : 'Subtitles');
  return renditions.map(({ id, language, channels }, i) =>
    tag('MEDIA', {
      TYPE: type,
      'GROUP-ID': quoted(group),
      NAME: quoted(names[i]),
      LANGUAGE: quoted(language),
      DEFAULT: type === 'AUDIO' && !i ? 'YES' : 'NO',
      // Those that a player may choose by itself must differ in language.
      AUTOSELECT: renditions.findIndex((other) => other.language === language) === i ? 'YES' : 'NO',
      CHANNELS: quoted(channels?.toString()),
      URI: quoted(playlistName(id)),
    }),
  );
}

function masterPlaylist(presentation: Presentation): string {
  const { duration, pictures, iFrames, sounds, subtitles } = presentation;
  const target = sharedTargetDuration(presentation);
  const textRate = Math.max(0, ...subtitles.map(({ webVtt }) => (8 * webVtt.length) / duration));
  /** A player takes one of the sounds at a time, so the largest counts. */
  const rateOf = (rate: typeof peakBitRate, ...choices: WrittenTrack[][]) =>
    Math.ceil(
      choices.reduce((sum, all) => sum + Math.max(0, ...all.map(({ segments }) => rate(segments, target))), textRate),
    );
  // A player that lacks one sound format must still find variants that it can play.
  const groups = groupBy(sounds, ({ track }) => track.codec.split('.', 2).join());
  const groupId = (index: number) => (index ? `audio-${index + 1}` : 'audio');

  const variants = (groups.length ? groups : [[]]).flatMap((group, index) =>
    pictures.flatMap((picture) => [
      tag('STREAM-INF', {
        BANDWIDTH: rateOf(peakBitRate, [picture], group),
        'AVERAGE-BANDWIDTH': rateOf(averageBitRate, [picture], group),
        CODECS: quoted([picture.track.format().codec, ...new Set(group.map(({ track }) => track.codec))].join()),
        ...pictureAttributes(picture.track),
        'FRAME-RATE': perSecond(picture.track.frameRate).toFixed(3),
        AUDIO: quoted(group.length > 0 && groupId(index)),
        SUBTITLES: quoted(subtitles.length > 0 && SUBTITLE_GROUP),
      }),
      playlistName(picture.id),
    ]),
  );
  return playlist([
    ...independence(pictures),
    ...groups.flatMap((group, index) =>
      renditionTags(
        'AUDIO',
        groupId(index),
        group.map(({ id, track }) => ({ ...track, id })),
      ),
    ),
    ...renditionTags('SUBTITLES', SUBTITLE_GROUP, subtitles),
    ...variants,
    ...iFrames.map(({ id, track, segments }) =>
      tag('I-FRAME-STREAM-INF', {
        BANDWIDTH: Math.ceil(peakBitRate(segments, targetDurationOf(segments))),
        'AVERAGE-BANDWIDTH': Math.ceil(averageBitRate(segments)),
        CODECS: quoted(track.format().codec),
        ...pictureAttributes(track),
        URI: quoted(playlistName(id)),
      }),
    ),
  ]);
}

/** Every playlist, by its name. */
export function writePlaylists(presentation: Presentation): Map<string, string> {
  const { duration, pictures, iFrames, sounds, subtitles } = presentation;
  const target = sharedTargetDuration(presentation);
  const playlists = new Map<string, string>();
  const add = (id: string, targetDuration: number, lines: string[]) =>
    playlists.set(playlistName(id), mediaPlaylist(targetDuration, lines));
  for (const written of [...pictures, ...sounds])
    add(written.id, target, [...independence([written]), ...segmentLines(written)]);
  for (const written of iFrames)
    add(written.id, targetDurationOf(written.segments), ['#EXT-X-I-FRAMES-ONLY', ...segmentLines(written)]);
  for (const { id } of subtitles)
    add(id, targetDurationOf([{ seconds: duration }]), [segmentTag(duration), subtitlesName(id)]);
  return playlists.set(playlistName('master'), masterPlaylist(presentation));
}
