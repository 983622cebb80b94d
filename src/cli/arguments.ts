import { parseArgs, type ParseArgsConfig } from 'node:util';
import { MAX_TEMPORAL_ID } from '../decoder/config.js';
import { VvcError } from '../errors.js';
import type { SequenceOptions } from '../sequence/types.js';

type Flags = NonNullable<ParseArgsConfig['options']>;
type Value<T> = T extends { multiple: true } ? string[] : T extends { type: 'string' } ? string : boolean;
type Values<T extends Flags> = { [Name in keyof T]?: Value<T[Name]> };

/** A wrong call, which ends the command with status 2. */
export const usageError = (message: string): VvcError => new VvcError('invalid-call', message);

/** Splits the arguments of a subcommand into its flags and its files. */
export function parseArguments<const T extends Flags>(
  args: string[],
  flags: T,
): { values: Values<T>; files: string[] } {
  try {
    const { values, positionals } = parseArgs({ args, options: flags as Flags, allowPositionals: true });
    return { values: values as Values<T>, files: positionals };
  } catch (error) {
    // The rest of Node's message is advice on arguments that start with a dash.
    throw usageError((error as Error).message.split(/\.\s/)[0]);
  }
}

/** The one FILE of a subcommand. */
export function onlyFile(files: string[]): string {
  if (files.length !== 1) throw usageError(files.length ? `Expected one FILE, not ${files.length}` : 'FILE is missing');
  return files[0];
}

export function integerFlag(name: string, text: string | undefined, min: number, max = Infinity): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\d+$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw usageError(`--${name} takes a whole number from ${min} ${max < Infinity ? `to ${max}` : 'up'}, not "${text}"`);
}

export function frameRateFlag(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, numerator, denominator = 1] = /^([\d.]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const rate = Number(numerator) / Number(denominator);
  if (rate > 0 && rate < Infinity) return rate;
  throw usageError(`--frame-rate takes a number or a ratio above 0, such as 50 or 30000/1001, not "${text}"`);
}

/** The flags that `decode` and `probe` share. */
export const STREAM_FLAGS = {
  skip: { type: 'string' },
  ols: { type: 'string' },
  'max-temporal-id': { type: 'string' },
  'cra-as-start': { type: 'boolean' },
  'gdr-as-start': { type: 'boolean' },
} as const;

export const streamOptions = (values: Values<typeof STREAM_FLAGS>): SequenceOptions & { skip?: number } => ({
  skip: integerFlag('skip', values.skip, 0),
  outputLayerSet: integerFlag('ols', values.ols, 0),
  maxTemporalId: integerFlag('max-temporal-id', values['max-temporal-id'], 0, MAX_TEMPORAL_ID),
  craAsStart: values['cra-as-start'],
  gdrAsStart: values['gdr-as-start'],
});
