import { createReadStream, type Stats, statSync } from 'node:fs';
import { VvcError } from '../errors.js';
import { fileError } from '../media/file-error.js';
import type { Protection } from '../packaging/encryptor.js';
import { type Inputs, openInputs } from '../packaging/inputs/open-inputs.js';
import type { InputFile } from '../packaging/types.js';
import { frameRateFlag, usageError } from './arguments.js';
import { KEY_FLAG, parseKeys } from './keys.js';
import { Progress } from './progress.js';
import { printable } from './table.js';
import { collectSooner } from './tune-v8.js';

const READ_BYTES = 256 * 1024;

/** The flags that `package` and `remux` share. */
export const PACKAGING_FLAGS = {
  ...KEY_FLAG,
  output: { type: 'string', short: 'o' },
  'frame-rate': { type: 'string' },
  encrypt: { type: 'string' },
} as const;

interface PackagingValues {
  output?: string;
  'frame-rate'?: string;
  encrypt?: string;
  key?: string[];
}

function protectionOf({ encrypt: scheme, key }: PackagingValues): Protection | undefined {
  const keys = parseKeys(key).map(([id, key]) => ({ id: Buffer.from(id, 'hex'), key: Buffer.from(key, 'hex') }));
  if (scheme === undefined && !keys.length) return undefined;
  if (scheme !== 'cenc' && scheme !== 'cbcs') throw usageError('Give --encrypt cenc or --encrypt cbcs, with --key');
  if (keys.length < 1 || keys.length > 2)
    throw usageError('--encrypt takes one --key, or one for the picture and then one for the sound');
  return { scheme, keys };
}

/** A regular file, and how far into it the latest read has come. */
class LocalFile implements InputFile {
  readonly stats: Stats;
  position = 0;
  readonly source = { size: async () => this.stats.size, read: (position: number) => this.read(position) };

  constructor(readonly name: string) {
    try {
      this.stats = statSync(name);
    } catch (error) {
      throw fileError('read', name, error);
    }
    if (!this.stats.isFile()) throw new VvcError('load-failed', `Cannot read ${name}: it is not a regular file`);
  }

  private async *read(start: number): AsyncGenerator<Uint8Array> {
    if (start >= this.stats.size) return;
    try {
      for await (const chunk of createReadStream(this.name, { start, highWaterMark: READ_BYTES })) {
        this.position = start += chunk.length;
        yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  }
}

/** What `package` and `remux` have in common: their inputs, their progress and their warnings. */
export class PackagingJob {
  readonly output: string;
  readonly protection?: Protection;
  readonly files: LocalFile[];
  private readonly frameRate?: number;
  private readonly progress = new Progress();

  constructor(values: PackagingValues, paths: string[]) {
    if (!paths.length) throw usageError('INPUT is missing');
    if (!values.output) throw usageError('-o is missing');
    if (paths.includes('-')) throw usageError('An INPUT is read once for each track, so it cannot be standard input');
    this.output = values.output;
    this.frameRate = frameRateFlag(values['frame-rate']);
    this.protection = protectionOf(values);
    this.files = paths.map((path) => new LocalFile(path));
  }

  readonly onPictures = (count: number): void => {
    const sum = (of: (file: LocalFile) => number) => this.files.reduce((total, file) => total + of(file), 0);
    this.progress.advance(sum(({ position }) => position) / sum(({ stats }) => stats.size), count);
  };

  /** Warnings wait for the end, so that a failure is the only line. */
  async run<T>(work: (inputs: Inputs) => Promise<T>): Promise<T> {
    collectSooner();
    const warnings = new Set<string>();
    const notify = (message: string) => void warnings.add(message);
    const options = { frameRate: this.frameRate, findsSliceData: !!this.protection, notify };
    const result = await openInputs(this.files, options)
      .then(work)
      .finally(() => this.progress.clear());
    this.progress.finish();
    for (const warning of warnings) console.error(`vvc-player: warning: ${printable(warning)}`);
    return result;
  }
}
