import { concat } from '../../containers/bytes.js';
import { box, fourCc, fullBox, u16, u32, u64, zeros } from '../../containers/mp4/box-writer.js';
import { matrixBytes } from '../../containers/mp4/matrix-writer.js';
import type { Encryptor } from '../encryptor.js';
import type { PictureFormat, Track } from '../types.js';
import { TRACK_ID } from './fragment.js';

const ONE = 0x10000;
const Tkhd = { ENABLED: 1, IN_MOVIE: 2 };
const SOUND_GROUP = 1;

/** An entry of an edit list. The duration is in the ticks of the movie; a media time of -1 shows nothing. */
export type EditEntry = [duration: number, mediaTime: number];

/** What a trak box says beside the format of its track. */
export interface TrackLayout {
  id: number;
  /** False for a sound track that is an alternative to another. */
  isEnabled: boolean;
  /** In the ticks of the track. 0 where fragments follow. */
  mediaDuration: number;
  edits: EditEntry[];
  /** The boxes that follow stsd. */
  tables: Uint8Array[];
  encryptor?: Encryptor;
}

/** The size on screen, with square samples and before any turn. */
export const displaySize = ({ width, height, sampleAspectRatio: [across, down] }: PictureFormat): [number, number] => [
  Math.round((width * across) / down),
  height,
];

export const fileTypeBox = (...brands: string[]): Uint8Array =>
  box('ftyp', fourCc(brands[0]), u32(0), fourCc(brands.join('')));

const packedLanguage = (code: string) =>
  fourCc(/^[a-z]{3}$/.test(code) ? code : 'und').reduce((packed, letter) => (packed << 5) | (letter & 31), 0);

/** A version 1 header, whose times are 64 bits long, only where the duration needs it. */
function headerBox(type: string, flags: number, before: number[], duration: number, after: Iterable<number>[]) {
  const isWide = duration >= 2 ** 32;
  const rest = after.flatMap((part) => [...part]);
  return fullBox(type, +isWide, flags, zeros(isWide ? 16 : 8), before, (isWide ? u64 : u32)(duration), rest);
}

function editBox(edits: EditEntry[]): Uint8Array {
  const isWide = edits.flat().some((value) => value >= 2 ** 31);
  const field = isWide ? u64 : u32;
  const entries = edits.map(([duration, mediaTime]) => [...field(duration), ...field(mediaTime), ...u32(ONE)]);
  return box('edts', fullBox('elst', +isWide, 0, u32(edits.length), ...entries));
}

/** The tables come last, so that their place in the file follows from the size of the box. */
export function trackBox(track: Track, duration: number, layout: TrackLayout): Uint8Array {
  const { id, isEnabled, mediaDuration, edits, tables, encryptor } = layout;
  const [picture, sound] = track.kind === 'video' ? [track.format()] : [undefined, track];
  const { sampleEntry } = picture ?? sound;
  const size = picture ? displaySize(picture) : [0, 0];
  const text = (value: string) => new TextEncoder().encode(value);
  return box(
    'trak',
    headerBox('tkhd', Tkhd.IN_MOVIE | (isEnabled ? Tkhd.ENABLED : 0), u32(id, 0), duration, [
      zeros(10),
      sound ? u16(SOUND_GROUP, 0x100, 0) : zeros(6),
      matrixBytes(picture?.orientation),
      u16(size[0], 0, size[1], 0),
    ]),
    edits.length ? editBox(edits) : [],
    sound?.label ? box('udta', box('name', text(sound.label))) : [],
    box(
      'mdia',
      headerBox('mdhd', 0, u32(track.timescale), mediaDuration, [u16(packedLanguage(sound?.languageCode ?? ''), 0)]),
      fullBox('hdlr', 0, 0, u32(0), fourCc(sound ? 'soun' : 'vide'), zeros(13)),
      sound?.language ? fullBox('elng', 0, 0, text(`${sound.language}\0`)) : [],
      box(
        'minf',
        sound ? fullBox('smhd', 0, 0, zeros(4)) : fullBox('vmhd', 0, 1, zeros(8)),
        box('dinf', fullBox('dref', 0, 0, u32(1), fullBox('url ', 0, 1))),
        box(
          'stbl',
          fullBox('stsd', 0, 0, u32(1), encryptor?.protect(sampleEntry, track.kind) ?? sampleEntry),
          ...tables,
        ),
      ),
    ),
  );
}

export const movieHeaderBox = (timescale: number, duration: number, tracks: number): Uint8Array =>
  headerBox('mvhd', 0, u32(timescale), duration, [
    u32(ONE),
    u16(0x100),
    zeros(10),
    matrixBytes(),
    zeros(24),
    u32(tracks + 1),
  ]);

/** The CMAF header of a track. CMAF wants each fragment to open with a sync sample, so only then is its brand claimed. */
export function writeHeader(track: Track, isCmaf: boolean, encryptor?: Encryptor): Uint8Array {
  const tables = [
    ...['stts', 'stsc', 'stco'].map((type) => fullBox(type, 0, 0, u32(0))),
    fullBox('stsz', 0, 0, u32(0, 0)),
    ...(track.kind === 'video' ? [fullBox('stss', 0, 0, u32(0))] : []),
  ];
  const edits: EditEntry[] = track.kind === 'audio' && track.leadIn ? [[0, track.leadIn]] : [];
  return concat([
    fileTypeBox('iso6', ...(isCmaf ? ['cmfc'] : []), 'mp41'),
    box(
      'moov',
      movieHeaderBox(track.timescale, 0, 1),
      trackBox(track, 0, { id: TRACK_ID, isEnabled: true, mediaDuration: 0, edits, tables, encryptor }),
      box('mvex', fullBox('trex', 0, 0, u32(TRACK_ID, 1, 0, 0, 0))),
      encryptor?.systemHeader() ?? [],
    ),
  ]);
}
