import { unlessDamaged } from '../damage.js';
import { Box, readBoxHeader } from '../mp4/boxes.js';
import { isVvcEntry } from '../mp4/sample-entry.js';
import { clearBox, restoreFormat } from './clear-boxes.js';
import { readProtectedTracks, sampleEntriesOf, type ProtectedTrack } from './protected-tracks.js';

/** A copy of a segment with another moov box of the same size. It is given back if it has no encrypted track. */
function editMovie(bytes: Uint8Array, edit: (moov: Box, tracks: ProtectedTrack[]) => Uint8Array): Uint8Array {
  for (let at = 0, header; (header = readBoxHeader(bytes.subarray(at))) && header.size >= header.headerSize;) {
    const [start, end] = [at, (at += header.size)];
    if (header.type !== 'moov') continue;
    const edited = unlessDamaged(() => {
      const moov = new Box(new Uint8Array(bytes.subarray(start, end)));
      const tracks = readProtectedTracks(moov);
      return tracks.length ? edit(moov, tracks) : undefined;
    });
    if (!edited) break;
    const copy = new Uint8Array(bytes);
    copy.set(edited, start);
    return copy;
  }
  return bytes;
}

/**
 * An initialisation segment as it would be for clear media. It serves for what has been decrypted, and for reading the
 * times and headers of what has not, which Common Encryption leaves clear.
 */
export const clearInit = (bytes: Uint8Array): Uint8Array =>
  editMovie(bytes, (moov, tracks) =>
    clearBox(
      moov,
      tracks.map(({ id }) => id),
      false,
    ),
  );

/** An initialisation segment whose encrypted VVC entries have their old name. Their sinf boxes still tell the decryptor. */
export const withVvcNamed = (bytes: Uint8Array): Uint8Array =>
  editMovie(bytes, (moov, tracks) => {
    const entries = tracks.flatMap(({ isVideo, stbl }) => (isVideo ? sampleEntriesOf(stbl) : []));
    entries.filter(isVvcEntry).forEach(restoreFormat);
    return moov.bytes;
  });
