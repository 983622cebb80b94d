// The boxes of Common Encryption that describe samples: senc, and the seig groups that rotate keys or leave samples clear.
import { repeat } from '../../bitstream/bit-reader.js';
import { VvcError } from '../../errors.js';
import { ascii, ByteReader } from '../bytes.js';
import type { Box } from '../mp4/boxes.js';
import type { SampleLocation } from '../mp4/movie.js';
import { type EncryptionDefaults, type ProtectedTrack, readEncryptionDefaults } from './protected-tracks.js';
import type { ProtectedSample } from './types.js';

const USE_SUBSAMPLES = 2;
/** In a fragment, indexes above this one are of its own descriptions. */
const FRAGMENT_LOCAL = 0x10000;

/** Whether an sgpd or sbgp box is about encryption. */
export const isEncryptionGroup = ({ payload }: Box): boolean => ascii(payload.subarray(4, 8)) === 'seig';

const groupBox = (parent: Box, type: string) => [...parent.all(type)].find(isEncryptionGroup);

/** The descriptions of an sgpd box, and the index of the one for samples that no sbgp box lists. */
function readDescriptions(parent: Box): { entries: EncryptionDefaults[]; defaultIndex: number } {
  const reader = groupBox(parent, 'sgpd')?.reader();
  if (!reader) return { entries: [], defaultIndex: 0 };
  const version = reader.uint(1);
  reader.skip(7);
  const length = version ? reader.uint(4) : undefined;
  const defaultIndex = version > 1 ? reader.uint(4) : 0;
  const entryReader = () =>
    length === undefined ? reader : new ByteReader(reader.take(length || reader.uint(4)), 'A seig group');
  return { entries: repeat(reader.uint(4), () => readEncryptionDefaults(entryReader())), defaultIndex };
}

/** Gives the group of each sample in turn, if it is in one. */
function groupsOf(parent: Box, stbl: Box): () => EncryptionDefaults | undefined {
  const ofTrack = readDescriptions(stbl);
  const ofFragment = parent === stbl ? undefined : readDescriptions(parent);
  const sbgp = groupBox(parent, 'sbgp');
  const runs = sbgp?.reader().skip(sbgp.payload[0] ? 16 : 12);
  const unlisted = ofFragment?.defaultIndex
    ? FRAGMENT_LOCAL + (ofFragment.defaultIndex % FRAGMENT_LOCAL)
    : ofTrack.defaultIndex;
  let [left, index] = [0, 0];
  return () => {
    while (!left) [left, index] = runs?.remaining ? [runs.uint(4), runs.uint(4)] : [Infinity, unlisted];
    left--;
    if (!index) return undefined;
    const isLocal = ofFragment && index > FRAGMENT_LOCAL;
    const group = isLocal ? ofFragment.entries[index - FRAGMENT_LOCAL - 1] : ofTrack.entries[index - 1];
    if (!group) throw new VvcError('invalid-container', 'A sample is in a seig group that does not exist');
    return group;
  };
}

/** The encrypted ones among all the samples, in decoding order, of a traf box or of the track's own stbl box. */
export function* protectedSamples(
  track: ProtectedTrack,
  parent: Box,
  samples: Iterable<SampleLocation>,
): Generator<ProtectedSample> {
  const senc = (parent.find('senc') ?? (parent === track.stbl ? track.trak.find('senc') : undefined))?.full();
  let left = senc?.reader.uint(4) ?? 0;
  const nextGroup = groupsOf(parent, track.stbl);
  for (const { position, size, entryIndex } of samples) {
    const entry = track.entries[Math.max(entryIndex - 1, 0)];
    const group = nextGroup();
    const defaults = entry && (group ?? entry.defaults);
    const reader = left-- > 0 ? senc!.reader : undefined;
    const ownIv = reader?.take(defaults?.ivSize ?? 0);
    const count = reader && senc!.flags & USE_SUBSAMPLES ? reader.uint(2) : 0;
    const subsamples = count ? repeat(count, () => [reader!.uint(2), reader!.uint(4)] as const) : undefined;
    if (!entry || !defaults?.isProtected) continue;

    const iv = defaults.constantIv ?? ownIv;
    // Only sound with a constant vector can do without one, as a picture has subsamples.
    if (!iv || (!reader && track.isVideo))
      throw new VvcError('encrypted', 'An encrypted sample has no entry in a senc box');
    if (subsamples && subsamples.reduce((sum, [clear, encrypted]) => sum + clear + encrypted, 0) !== size)
      throw new VvcError('invalid-container', 'The subsamples of an encrypted sample do not add up to its size');
    const { keyId, pattern } = defaults;
    yield { position, size, isVideo: track.isVideo, scheme: entry.scheme, keyId, pattern, iv, subsamples };
  }
}
