// Sprite sheets, and the WebVTT file by which players show their tiles as previews on the seek bar.
import { VvcError, type VvcErrorCode } from '../errors.js';
import { checkLimit, checkPictureLimits } from '../limits.js';
import type { Media, MediaFrame, RgbaImage } from '../media/types.js';
import { pngOf } from './frame-png.js';

const DEFAULT_TILE_WIDTH = 160;
/** A sheet has at most so many tiles across and down, and fewer if that would pass so many pixels. */
const SHEET_SIDE = { tiles: 10, pixels: 2048 };
const MAX_TILES = 100_000;
/** With this many seconds between tiles or more, a keyframe within a quarter of that is used, as it is far cheaper. */
const SPARSE_SECONDS = 10;
/** The faults that cost one tile, and leave the others to be had. */
const DAMAGE: VvcErrorCode[] = ['invalid-bitstream', 'missing-reference'];

type Film = Pick<Media, 'duration' | 'width' | 'height' | 'frameAt'>;

export interface SheetOptions {
  /** Seconds from one tile to the next. */
  every: number;
  /** Of a tile, in pixels. */
  width?: number;
  /** Hears of each tile that is left out for damage. */
  onDamage(error: VvcError): void;
}

const clockTime = (seconds: number) => {
  const milliseconds = Math.round(seconds * 1000);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds).toISOString().slice(13, 23);
};

async function frameFor(media: Film, time: number, every: number): Promise<MediaFrame> {
  if (every < SPARSE_SECONDS) return media.frameAt(time);
  const nearest = await media.frameAt(time, { exact: false });
  if (Math.abs(nearest.timestamp / 1e6 - time) <= every / 4) return nearest;
  nearest.close();
  return media.frameAt(time);
}

function blackImage(width: number, height: number): RgbaImage {
  const data = new Uint8ClampedArray(4 * width * height);
  for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
  return { data, width, height };
}

function paste(sheet: RgbaImage, { data, width, height }: RgbaImage, left: number, top: number): void {
  for (let y = 0; y < height; y++) {
    sheet.data.set(data.subarray(4 * y * width, 4 * (y + 1) * width), 4 * ((top + y) * sheet.width + left));
  }
}

export const sheetName = (index: number | string): string => `thumbnails-${index}.png`;

/** How many tiles a film gets, their size, and the grid that every sheet has. */
export function sheetLayout(media: Film, { every, width = DEFAULT_TILE_WIDTH }: SheetOptions) {
  if (Number.isNaN(media.duration)) throw new VvcError('invalid-container', 'Previews need an input of a known length');
  const height = Math.max(Math.round((width * media.height) / media.width), 1);
  // A cue of less than a millisecond could not be written.
  const count = Math.max(Math.ceil((media.duration - 0.001) / every), 1);
  checkPictureLimits(width, height);
  checkLimit('The number of previews', count, MAX_TILES);
  const fitting = (length: number) => Math.min(Math.max(Math.floor(SHEET_SIDE.pixels / length), 1), SHEET_SIDE.tiles);
  const columns = Math.min(fitting(width), count);
  return { count, width, height, columns, rows: Math.min(fitting(height), Math.ceil(count / columns)) };
}

/** The files of a film's previews, which belong in one folder. The WebVTT file comes last. */
export async function* sheetFiles(
  media: Film,
  options: SheetOptions,
): AsyncGenerator<{ name: string; bytes: Uint8Array }> {
  const { every, onDamage } = options;
  const { duration } = media;
  const { count, width, height, columns, rows } = sheetLayout(media, options);
  const perSheet = columns * rows;

  const cues = ['WEBVTT\n'];
  for (let first = 0; first < count; first += perSheet) {
    const name = sheetName(first / perSheet);
    const tiles = Math.min(count - first, perSheet);
    const sheet = blackImage(columns * width, rows * height);
    for (let tile = 0; tile < tiles; tile++) {
      const start = (first + tile) * every;
      const [left, top] = [(tile % columns) * width, Math.floor(tile / columns) * height];
      try {
        const frame = await frameFor(media, start, every);
        paste(sheet, await frame.toRgba({ width, height }).finally(frame.close), left, top);
        const span = `${clockTime(start)} --> ${clockTime(Math.min(start + every, duration))}`;
        cues.push(`${span}\n${name}#xywh=${left},${top},${width},${height}\n`);
      } catch (error) {
        if (!(error instanceof VvcError && DAMAGE.includes(error.code))) throw error;
        onDamage(error);
      }
    }
    yield { name, bytes: pngOf(sheet) };
  }
  yield { name: 'thumbnails.vtt', bytes: Buffer.from(cues.join('\n')) };
}
