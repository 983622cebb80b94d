// The MPD of ISO/IEC 23009-1.
import { headerName, segmentName, trackFileName, type WrittenSegment, type WrittenTrack } from '../track-writer.js';
import type { PictureFormat, PictureTrack, SoundTrack } from '../types.js';
import { groupBy, hex, menuNames, type Presentation, subtitlesName, type Thumbnails } from './presentation.js';

const CLEAR_KEY = 'urn:uuid:e2719d58-a985-b3c9-781a-b030af78d30e';
const COMMON_SYSTEM = 'urn:uuid:1077efec-c0b2-4d02-ace3-3c1e52e2fb4b';
const CHANNEL_COUNT = 'urn:mpeg:dash:23003:3:audio_channel_configuration:2011';

/** Lines of XML. */
type Xml = string[];
type Attributes = Record<string, string | number | boolean | undefined>;

const escape = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function element(name: string, attributes: Attributes = {}, content: Xml[] | string = []): Xml {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== '');
  const opening = `<${name}${given.map(([key, value]) => ` ${key}="${escape(`${value}`)}"`).join('')}`;
  if (typeof content === 'string') return [`${opening}>${escape(content)}</${name}>`];
  return content.length
    ? [`${opening}>`, ...content.flat().map((line) => `  ${line}`), `</${name}>`]
    : [`${opening}/>`];
}

const descriptor = (name: string, schemeIdUri: string, value: string | number) => element(name, { schemeIdUri, value });
const role = (value: string) => descriptor('Role', 'urn:mpeg:dash:role:2011', value);
const period = (seconds: number) => `PT${Number(seconds.toFixed(6))}S`;
const highestSapType = (tracks: WrittenTrack[]) =>
  tracks.flatMap(({ segments }) => segments).reduce((highest, { sapType }) => Math.max(highest, sapType), 1);

/** A rate at which each segment arrives in time, wherever playback starts, once `minBufferTime` has been waited. */
const bandwidthOf = (segments: WrittenSegment[], minBufferTime: number) =>
  segments.reduce(
    (rate, { bytes, seconds }, i) =>
      Math.max(rate, Math.ceil((8 * bytes) / (segments[i + 1] ? seconds : minBufferTime))),
    0,
  );

function timeline(segments: WrittenSegment[]): Xml {
  const runs: { t?: number; d: number; r?: number }[] = [];
  for (const { start, duration } of segments) {
    const last = runs.at(-1);
    if (last?.d === duration) last.r = (last.r ?? 0) + 1;
    else runs.push({ t: last ? undefined : start, d: duration });
  }
  return element(
    'SegmentTimeline',
    {},
    runs.map((run) => element('S', run)),
  );
}

function addressing({ id, track: { timescale }, segments, singleFile }: WrittenTrack): Xml[] {
  if (!singleFile) {
    const names = { initialization: headerName(id), media: segmentName(id, '$Number$') };
    return [element('SegmentTemplate', { timescale, ...names, startNumber: 1 }, [timeline(segments)])];
  }
  const { headerSize, indexSize } = singleFile;
  return [
    element('BaseURL', {}, trackFileName(id)),
    element('SegmentBase', { timescale, indexRange: `${headerSize}-${headerSize + indexSize - 1}` }, [
      element('Initialization', { range: `0-${headerSize - 1}` }),
    ]),
  ];
}

function protection({ encryptor }: WrittenTrack): Xml[] {
  if (!encryptor) return [];
  const keyId = hex(encryptor.contentKey.id).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const common = { schemeIdUri: 'urn:mpeg:dash:mp4protection:2011', value: encryptor.scheme };
  const pssh = element('cenc:pssh', {}, Buffer.from(encryptor.systemHeader()).toString('base64'));
  return [
    element('ContentProtection', { ...common, 'cenc:default_KID': keyId }),
    descriptor('ContentProtection', CLEAR_KEY, 'ClearKey1.0'),
    element('ContentProtection', { schemeIdUri: COMMON_SYSTEM }, [pssh]),
  ];
}

function colourProperties({ colour }: PictureFormat): Xml[] {
  if (!colour) return [];
  const { primaries: ColourPrimaries, transfer: TransferCharacteristics, matrix: MatrixCoefficients } = colour;
  return Object.entries({ ColourPrimaries, TransferCharacteristics, MatrixCoefficients }).map(([name, value]) =>
    descriptor('SupplementalProperty', `urn:mpeg:mpegB:cicp:${name}`, value),
  );
}

function pictureSet(renditions: WrittenTrack<PictureTrack>[], minBufferTime: number): [Attributes, Xml[]] {
  const [first] = renditions;
  const representations = renditions.map((written) => {
    const { codec: codecs, width, height, sampleAspectRatio } = written.track.format();
    const bandwidth = bandwidthOf(written.segments, minBufferTime);
    const frameRate = written.track.frameRate.join('/').replace(/\/1$/, '');
    const attributes = {
      id: written.id,
      bandwidth,
      codecs,
      width,
      height,
      sar: sampleAspectRatio.join(':'),
      frameRate,
    };
    return element('Representation', attributes, addressing(written));
  });
  const sapType = highestSapType(renditions);
  const access = first.singleFile
    ? { subsegmentAlignment: true, subsegmentStartsWithSAP: sapType }
    : { segmentAlignment: true, startWithSAP: sapType };
  return [
    { contentType: 'video', mimeType: 'video/mp4', ...access },
    [...protection(first), ...colourProperties(first.track.format()), ...representations],
  ];
}

function soundSet(
  written: WrittenTrack<SoundTrack>,
  name: string,
  isMain: boolean,
  minBufferTime: number,
): [Attributes, Xml[]] {
  const { id, track, segments, singleFile } = written;
  const bandwidth = bandwidthOf(segments, minBufferTime);
  const access = { [singleFile ? 'subsegmentStartsWithSAP' : 'startWithSAP']: 1 };
  return [
    { contentType: 'audio', mimeType: 'audio/mp4', lang: track.language, ...access },
    [
      ...protection(written),
      element('Label', {}, name),
      role(isMain ? 'main' : 'alternate'),
      element('Representation', { id, bandwidth, codecs: track.codec, audioSamplingRate: track.timescale }, [
        descriptor('AudioChannelConfiguration', CHANNEL_COUNT, track.channels),
        ...addressing(written),
      ]),
    ],
  ];
}

/** As the DASH-IF guidelines describe tiles of thumbnails. */
function thumbnailSet({ template, every, width, height, columns, rows, sheetBytes }: Thumbnails): [Attributes, Xml[]] {
  const seconds = every * columns * rows;
  const sheet = { bandwidth: Math.ceil((8 * sheetBytes) / seconds), width: columns * width, height: rows * height };
  return [
    { contentType: 'image', mimeType: 'image/png' },
    [
      element('SegmentTemplate', {
        media: template,
        timescale: 1000,
        duration: Math.round(1000 * seconds),
        startNumber: 0,
      }),
      element('Representation', { id: 'thumbnails', ...sheet }, [
        descriptor('EssentialProperty', 'http://dashif.org/guidelines/thumbnail_tile', `${columns}x${rows}`),
      ]),
    ],
  ];
}

export function writeMpd({ duration, pictures, sounds, subtitles, thumbnails }: Presentation): string {
  const segments = [...pictures, ...sounds].flatMap((written) => written.segments);
  const minBufferTime = Math.ceil(1000 * segments.reduce((most, { seconds }) => Math.max(most, seconds), 0)) / 1000;
  // A player switches only within an AdaptationSet, and neither between codecs nor between colours.
  const ladders = groupBy(pictures, ({ track }) => `${track.coding} ${colourProperties(track.format())}`);
  const soundNames = menuNames(
    sounds.map(({ track }) => track),
    'Sound',
  );
  const subtitleNames = menuNames(subtitles, 'Subtitles');
  const sets = [
    ...ladders.map((renditions) => pictureSet(renditions, minBufferTime)),
    ...sounds.map((written, i) => soundSet(written, soundNames[i], !i, minBufferTime)),
    ...subtitles.map(({ id, language, webVtt }, i): [Attributes, Xml[]] => [
      { contentType: 'text', mimeType: 'text/vtt', lang: language },
      [
        element('Label', {}, subtitleNames[i]),
        role('subtitle'),
        element('Representation', { id, bandwidth: Math.ceil((8 * webVtt.length) / duration) }, [
          element('BaseURL', {}, subtitlesName(id)),
        ]),
      ],
    ]),
    ...(thumbnails ? [thumbnailSet(thumbnails)] : []),
  ];
  // The narrower profiles have no segments that start with a GDR picture.
  const profile = highestSapType(pictures) > 3 ? 'full' : pictures[0].singleFile ? 'isoff-on-demand' : 'isoff-live';
  const attributes = {
    xmlns: 'urn:mpeg:dash:schema:mpd:2011',
    'xmlns:cenc': pictures[0].encryptor && 'urn:mpeg:cenc:2013',
    profiles: `urn:mpeg:dash:profile:${profile}:2011`,
    type: 'static',
    mediaPresentationDuration: period(duration),
    minBufferTime: period(minBufferTime),
  };
  const content = sets.map(([own, children], i) => element('AdaptationSet', { id: i + 1, ...own }, children));
  const mpd = element('MPD', attributes, [element('Period', { id: 1, start: period(0) }, content)]);
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...mpd, ''].join('\n');
}
