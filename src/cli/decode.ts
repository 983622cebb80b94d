import { DEFAULT_FRAME_RATE } from '../containers/video-track.js';
import { MAX_THREADS } from '../decoder/config.js';
import type { VvcFrame } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { isFetched } from '../media/is-fetched.js';
import {
  frameRateFlag,
  integerFlag,
  onlyFile,
  parseArguments,
  STREAM_FLAGS,
  streamOptions,
  usageError,
} from './arguments.js';
import { decodeSamples } from './decode-samples.js';
import { Faults } from './faults.js';
import { isSameFile, timeFlag } from './frame-flags.js';
import { Input } from './input.js';
import { KEY_FLAG, keyLookup } from './keys.js';
import { pictureBytes } from './picture-bytes.js';
import { PictureFile } from './picture-file.js';
import { Progress } from './progress.js';

const FLAGS = {
  ...STREAM_FLAGS,
  ...KEY_FLAG,
  output: { type: 'string', short: 'o' },
  md5: { type: 'boolean' },
  'frame-md5': { type: 'boolean' },
  verify: { type: 'boolean' },
  'film-grain': { type: 'boolean' },
  threads: { type: 'string' },
  'frame-rate': { type: 'string' },
  from: { type: 'string' },
  to: { type: 'string' },
} as const;

/** Names that promise a format which `decode` does not write. */
const IMAGE_NAME = /\.(png|jpe?g|webp|avif|gif|bmp|tiff?|heic|jxl|p[gp]m)$/i;
const CONTAINER_NAME = /\.(mp4|m4[sv]|mov|mkv|webm|ts|m2ts?|mts|flv|avi|mpe?g|mxf|h?26[456]|vvc|hevc)$/i;

const warn = (message: string) => console.error(`vvc-player: warning: ${message}`);

function warnOfName(output: string): void {
  if (IMAGE_NAME.test(output)) warn(`${output} gets raw planes, not an image: see "vvc-player frame"`);
  if (CONTAINER_NAME.test(output))
    warn(`${output} gets raw planes, not a container: for a file that plays, write .y4m`);
}

/** `vvc-player decode`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, FLAGS);
  const path = onlyFile(files);
  const { output, verify, 'frame-md5': hashesFrames } = values;
  const threads = integerFlag('threads', values.threads, 1, MAX_THREADS);
  const config = { ...streamOptions(values), verify, threads, filmGrain: values['film-grain'] };
  const frameRate = frameRateFlag(values['frame-rate']);
  const keyOf = keyLookup(values.key);
  const [from, to] = [timeFlag('from', values.from), timeFlag('to', values.to)];
  const hasSpan = from !== undefined || to !== undefined;
  if (hasSpan && path === '-') throw usageError('--from and --to need a file or a URL, not standard input');
  if (hasSpan && config.skip) throw usageError('--skip cannot go with --from or --to');
  if (to !== undefined && to <= (from ?? 0)) throw usageError(`--to must be later than ${values.from ?? 0}`);
  if (output === '-' && (values.md5 || hashesFrames))
    throw usageError('Digests and "-o -" cannot share standard output');
  if (output && isSameFile(path, output)) throw usageError('-o would overwrite the input');

  const input = hasSpan || isFetched(path) ? undefined : new Input(path, { frameRate, keyOf });
  const file = output === undefined ? undefined : new PictureFile(output);
  if (output) warnOfName(output);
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
    progress.advance(input?.fraction);
  }

  try {
    if (input) {
      await decodeSamples(input.samples(faults.add), config, onFrame, faults.add);
    } else {
      const { decodeSpan, samplesAt } = await import('./frame-sources.js');
      if (hasSpan) await decodeSpan(path, { frameRate, keyOf }, { from, to, damage: faults.add }, config, onFrame);
      else await decodeSamples(samplesAt(path, { frameRate, keyOf }, faults.add), config, onFrame, faults.add);
    }
    isDone = true;
  } finally {
    progress.finish();
    // The pictures before a fault are still wanted.
    if (progress.pictures || (isDone && config.skip)) file?.commit();
    else file?.discard();
  }
  if (lacksGrain) warn('Film grain of a model that is not supported was left out');
  // Tuning in after the last random-access point rightly gives nothing.
  if (!progress.pictures && !config.skip) {
    faults.check();
    throw new VvcError('invalid-bitstream', 'The input has no VVC random-access point with its parameter sets');
  }
  if (streamHash) console.log(streamHash.digest('hex'));
  faults.check();
}
