import { fstatSync, statSync } from 'node:fs';
import { DEFAULT_FRAME_RATE } from '../containers/video-track.js';
import { MAX_THREADS } from '../decoder/config.js';
import type { VvcFrame } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { integerFlag, onlyFile, parseArguments, STREAM_FLAGS, streamOptions, usageError } from './arguments.js';
import { decodeSamples } from './decode-samples.js';
import { Faults } from './faults.js';
import { Input } from './input.js';
import { pictureBytes } from './picture-bytes.js';
import { PictureFile } from './picture-file.js';
import { Progress } from './progress.js';

const FLAGS = {
  ...STREAM_FLAGS,
  output: { type: 'string', short: 'o' },
  md5: { type: 'boolean' },
  'frame-md5': { type: 'boolean' },
  verify: { type: 'boolean' },
  'film-grain': { type: 'boolean' },
  threads: { type: 'string' },
  'frame-rate': { type: 'string' },
} as const;

function parseFrameRate(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, numerator, denominator = 1] = /^([\d.]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const rate = Number(numerator) / Number(denominator);
  if (rate > 0 && rate < Infinity) return rate;
  throw usageError(`--frame-rate takes a number or a ratio above 0, such as 50 or 30000/1001, not "${text}"`);
}

/** "-" is standard input for the first, and standard output for the second. */
function isSameFile(...paths: [string, string]): boolean {
  try {
    const [a, b] = paths.map((path, i) =>
      path === '-' ? fstatSync(i, { bigint: true }) : statSync(path, { bigint: true }),
    );
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** `vvc-player decode`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, FLAGS);
  const path = onlyFile(files);
  const { output, verify, 'frame-md5': hashesFrames } = values;
  const threads = integerFlag('threads', values.threads, 1, MAX_THREADS);
  const config = { ...streamOptions(values), verify, threads, filmGrain: values['film-grain'] };
  const frameRate = parseFrameRate(values['frame-rate']);
  if (output === '-' && (values.md5 || hashesFrames))
    throw usageError('Digests and "-o -" cannot share standard output');
  if (output && isSameFile(path, output)) throw usageError('-o would overwrite the input');

  const input = new Input(path, { frameRate });
  const file = output === undefined ? undefined : new PictureFile(output);
  // Loading it takes as long as decoding a small picture.
  const crypto = values.md5 || hashesFrames ? await import('node:crypto') : undefined;
  const streamHash = values.md5 ? crypto?.createHash('md5') : undefined;
  const progress = new Progress();
  const faults = new Faults();
  let lacksGrain = false;
  let isDone = false;

  function onFrame(frame: VvcFrame): void {
    const frameHash = hashesFrames ? crypto?.createHash('md5') : undefined;
    file?.startPicture(frame, frame.duration ? 1e6 / frame.duration : DEFAULT_FRAME_RATE);
    for (const bytes of file || streamHash || frameHash ? pictureBytes(frame) : []) {
      file?.write(bytes);
      streamHash?.update(bytes);
      frameHash?.update(bytes);
    }
    if (frameHash) {
      if (process.stdout.isTTY) progress.clear();
      console.log(`${frame.width} ${frame.height} ${frameHash.digest('hex')}`);
    }
    lacksGrain ||= frame.filmGrain === 'unsupported';
    progress.advance(input.fraction);
  }

  try {
    await decodeSamples(input.samples(faults.add), config, onFrame, faults.add);
    isDone = true;
  } finally {
    progress.finish();
    // The pictures before a fault are still wanted.
    if (progress.pictures || (isDone && config.skip)) file?.commit();
    else file?.discard();
  }
  if (lacksGrain) console.error('vvc-player: warning: Film grain of a model that is not supported was left out');
  // Tuning in after the last random-access point rightly gives nothing.
  if (!progress.pictures && !config.skip) {
    faults.check();
    throw new VvcError('invalid-bitstream', 'The input has no VVC random-access point with its parameter sets');
  }
  if (streamHash) console.log(streamHash.digest('hex'));
  faults.check();
}
