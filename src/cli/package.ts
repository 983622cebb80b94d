import { packageLadder } from '../packaging/package.js';
import { parseArguments, usageError } from './arguments.js';
import { intervalFlag } from './frame-flags.js';
import { OutputFolder } from './output-folder.js';
import { packageReport } from './package-report.js';
import { writeThumbnails } from './package-thumbnails.js';
import { PACKAGING_FLAGS, PackagingJob } from './packaging-job.js';

const DEFAULT_SEGMENT_SECONDS = 4;
const MAX_SEGMENT_SECONDS = 600;
const FLAGS = {
  ...PACKAGING_FLAGS,
  segment: { type: 'string' },
  'single-file': { type: 'boolean' },
  thumbnails: { type: 'string' },
} as const;

function segmentFlag(text = `${DEFAULT_SEGMENT_SECONDS}`): number {
  const seconds = /^[\d.]+$/.test(text) ? Number(text) : NaN;
  if (seconds > 0 && seconds <= MAX_SEGMENT_SECONDS) return seconds;
  throw usageError(`--segment takes seconds above 0 and up to ${MAX_SEGMENT_SECONDS}, not "${text}"`);
}

/** `vvc-player package`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, FLAGS);
  const segmentDuration = segmentFlag(values.segment);
  const every = intervalFlag('thumbnails', values.thumbnails);
  const job = new PackagingJob(values, files);
  const { output, protection, onPictures } = job;
  const folder = new OutputFolder(output);
  try {
    const options = { segmentDuration, singleFile: values['single-file'], protection, onPictures };
    const ladder = await job.run(async (inputs) => {
      if (every && !inputs.pictures.some(({ coding }) => coding === 'vvc'))
        throw usageError('--thumbnails needs an INPUT in VVC');
      const written = await packageLadder(inputs, folder, {
        ...options,
        writeThumbnails: every ? (duration) => writeThumbnails(inputs.pictures, duration, every, folder) : undefined,
      });
      folder.commit();
      return written;
    });
    console.log(packageReport(ladder, output));
  } finally {
    folder.discard();
  }
}
