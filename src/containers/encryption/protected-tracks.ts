// The boxes of Common Encryption (ISO/IEC 23001-7) that describe a track.
import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import type { ByteReader } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import type { Box } from '../mp4/boxes.js';
import { fieldAfterDates, handlerOf, type MovieTrack, readTrack, tablesOf } from '../mp4/movie.js';
import { VISUAL_FIELDS_SIZE } from '../mp4/sample-entry.js';
import { hexOf } from './hex.js';
import { schemeOf } from './scheme.js';
import type { SampleEncryption } from './types.js';

const KEY_ID_SIZE = 16;
const AUDIO_FIELDS_SIZE = 28;
const MAX_TRACKS = 256;

/** What a tenc box says of a track, or a seig group of its samples. */
export interface EncryptionDefaults extends Pick<SampleEncryption, 'keyId' | 'pattern'> {
  isProtected: boolean;
  /** Per_Sample_IV_Size. With 0, the constant vector serves. */
  ivSize: number;
  constantIv?: Uint8Array;
}

export interface ProtectedTrack extends MovieTrack {
  trak: Box;
  isVideo: boolean;
  /** For each sample entry. A clear one has nothing. */
  entries: ({ scheme: SampleEncryption['scheme']; defaults: EncryptionDefaults } | undefined)[];
}

/** Reads the fields that a tenc box and a CencSampleEncryptionInformationGroupEntry share. */
export function readEncryptionDefaults(reader: ByteReader): EncryptionDefaults {
  const [, pattern, isProtected, ivSize] = reader.take(4);
  const keyId = hexOf(reader.take(KEY_ID_SIZE));
  const constantIv = isProtected && !ivSize ? reader.take(reader.uint(1)) : undefined;
  const size = constantIv?.length ?? ivSize;
  if (isProtected && size !== 8 && size !== 16)
    throw new VvcError('invalid-container', `An initialisation vector has ${size} bytes, not 8 or 16`);
  return { isProtected: !!isProtected, keyId, pattern: [pattern >> 4, pattern & 15], ivSize, constantIv };
}

/** The sinf box of a sample entry, if it is an encrypted one. For VVC's own name, see `withVvcNamed`. */
export function protectionOf(entry: Box): Box | undefined {
  if (/^vv[ci]1$/.test(entry.type)) return unlessDamaged(() => entry.find('sinf', VISUAL_FIELDS_SIZE));
  if (/^enc[va]$/.test(entry.type))
    return entry.get('sinf', entry.type === 'encv' ? VISUAL_FIELDS_SIZE : AUDIO_FIELDS_SIZE);
}

function readEntry(entry: Box): ProtectedTrack['entries'][number] {
  const sinf = protectionOf(entry);
  if (!sinf) return undefined;
  const scheme = schemeOf(sinf);
  return { scheme, defaults: readEncryptionDefaults(sinf.get('schi').get('tenc').full().reader) };
}

export function sampleEntriesOf(stbl: Box): Box[] {
  const entries: Box[] = [];
  for (const entry of stbl.get('stsd').children(8))
    checkLimit('The number of sample entries', entries.push(entry), LIMITS.sampleEntries);
  return entries;
}

/** The picture and sound tracks of a movie that have an encrypted sample entry. */
export function readProtectedTracks(moov: Box, videoOnly = false): ProtectedTrack[] {
  const tracks: ProtectedTrack[] = [];
  for (const trak of moov.all('trak')) {
    const handler = handlerOf(trak);
    const isVideo = handler === 'vide';
    if (!isVideo && (videoOnly || handler !== 'soun')) continue;
    const stbl = tablesOf(trak);
    const entries = sampleEntriesOf(stbl).map(readEntry);
    if (!entries.some(Boolean)) continue;
    const track = readTrack(trak, stbl, fieldAfterDates(moov.get('mvhd')), !!moov.find('mvex'));
    checkLimit('The number of encrypted tracks', tracks.push({ ...track, trak, isVideo, entries }), MAX_TRACKS);
  }
  return tracks;
}
