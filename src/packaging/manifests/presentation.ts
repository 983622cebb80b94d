import { targetDurationOf } from '../../analysis/bit-rate.js';
import { languageName } from '../inputs/language.js';
import { Transfer } from '../mp4/vvc-sample-entry.js';
import type { WrittenTrack } from '../track-writer.js';
import type { Listing, PictureFormat, PictureTrack, SoundTrack, Subtitles } from '../types.js';

/** Sprite sheets of previews, each a grid of tiles of `width` by `height`. */
export interface Thumbnails {
  /** The name of a sheet, with `$Number$` for its index. */
  template: string;
  /** Seconds from one tile to the next. */
  every: number;
  width: number;
  height: number;
  columns: number;
  rows: number;
  /** The size of the largest sheet. */
  sheetBytes: number;
}

/** All that the manifests describe. */
export interface Presentation {
  /** In seconds. */
  duration: number;
  pictures: WrittenTrack<PictureTrack>[];
  iFrames: WrittenTrack<PictureTrack>[];
  sounds: WrittenTrack<SoundTrack>[];
  subtitles: (Subtitles & { id: string })[];
  thumbnails?: Thumbnails;
}

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
export const subtitlesName = (id: string): string => `${id}.vtt`;
export const keyName = (keyId: Uint8Array): string => `${hex(keyId)}.key`;

/** RFC 8216 wants the same in the playlists of all pictures and sounds. */
export const sharedTargetDuration = ({ pictures, sounds }: Presentation): number =>
  targetDurationOf([...pictures, ...sounds].flatMap(({ segments }) => segments));

export const videoRangeOf = ({ colour }: PictureFormat): string =>
  colour?.transfer === Transfer.PQ ? 'PQ' : colour?.transfer === Transfer.HLG ? 'HLG' : 'SDR';

/** Sorts things into lists, in the order in which their keys first come. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

/** Tells equal names apart by a number. */
export function distinct(names: readonly string[], separator: string): string[] {
  const used = new Set<string>();
  return names.map((name) => {
    let free = name;
    for (let number = 2; used.has(free); number++) free = `${name}${separator}${number}`;
    used.add(free);
    return free;
  });
}

/** A name for each entry of a menu: one line, with nothing that could end a quoted string in a playlist. */
export function menuNames(listings: readonly Listing[], fallback: string): string[] {
  const tidy = (label: string) =>
    label
      .replace(/[\p{C}\p{Zl}\p{Zp}]+/gu, ' ')
      .replaceAll('"', "'")
      // hls.js would take it for a variable.
      .replaceAll('{$', '{ $')
      .normalize()
      .trim();
  return distinct(
    listings.map(({ label, language }) => tidy(label) || languageName(language) || language || fallback),
    ' ',
  );
}
