import { mkdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { LIMITS } from '../limits.js';
import { fileError } from '../media/file-error.js';
import { openMedia } from '../media/node.js';
import type { Media } from '../media/types.js';
import { frameRateFlag, integerFlag, onlyFile, parseArguments, usageError } from './arguments.js';
import { Faults } from './faults.js';
import { intervalFlag, isSameFile, timeFlag } from './frame-flags.js';
import { pngOf } from './frame-png.js';
import { sheetFiles } from './frame-sheets.js';
import { KEY_FLAG, parseKeys } from './keys.js';
import { OutputFile } from './output-file.js';

const FLAGS = {
  ...KEY_FLAG,
  at: { type: 'string' },
  every: { type: 'string' },
  output: { type: 'string', short: 'o' },
  width: { type: 'string' },
  'frame-rate': { type: 'string' },
} as const;

function save(path: string, bytes: Uint8Array): void {
  const file = new OutputFile(path);
  file.write(bytes);
  file.commit();
}

async function writePicture(media: Media, time: number, width: number | undefined, path: string): Promise<void> {
  const frame = await media.frameAt(time);
  save(path, pngOf(await frame.toRgba({ width }).finally(frame.close)));
}

async function writeSheets(media: Media, every: number, width: number | undefined, folder: string): Promise<void> {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('make the folder', folder, error);
  }
  const faults = new Faults();
  for await (const { name, bytes } of sheetFiles(media, { every, width, onDamage: faults.add })) {
    save(join(folder, name), bytes);
  }
  faults.check();
}

/** `vvc-player frame`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, FLAGS);
  const path = onlyFile(files);
  const { output } = values;
  const [time, every] = [timeFlag('at', values.at), intervalFlag('every', values.every)];
  const width = integerFlag('width', values.width, 1, LIMITS.pictureSide);
  const frameRate = frameRateFlag(values['frame-rate']);
  if ((time === undefined) === (every === undefined)) throw usageError('Give either --at TIME or --every SECONDS');
  if (!output) throw usageError('-o is missing');
  if (path === '-') throw usageError('frame needs a file or a URL, not standard input');
  if (isSameFile(path, output)) throw usageError('-o would overwrite the input');
  if (every === undefined) {
    if (!/^(\.png)?$/i.test(extname(output))) throw usageError(`frame writes PNG, so -o cannot be ${output}`);
  } else {
    if (output === '-' || /\.(png|vtt)$/i.test(output)) throw usageError('With --every, -o names a folder');
  }

  const media = await openMedia(path, { frameRate, keys: Object.fromEntries(parseKeys(values.key)) });
  try {
    if (every === undefined) await writePicture(media, time!, width, output);
    else await writeSheets(media, every, width, output);
  } finally {
    media.close();
  }
}
