import { readFileSync } from 'node:fs';
import { VvcError } from '../errors.js';
import { fileError } from '../media/file-error.js';
import { usageError } from './arguments.js';
import { USAGE } from './usage.js';

/** A subcommand fails by throwing a `VvcError`. Each is loaded only when called, which keeps start-up short. */
const SUBCOMMANDS = new Map<string, () => Promise<{ run(args: string[]): Promise<void> }>>([
  ['decode', () => import('./decode.js')],
  ['probe', () => import('./probe.js')],
  ['frame', () => import('./frame.js')],
  ['package', () => import('./package.js')],
  ['remux', () => import('./remux.js')],
  ['check-ladder', () => import('./check-ladder.js')],
]);

async function main([name, ...args]: string[]): Promise<void> {
  if (name === 'help' || [name, ...args].some((arg) => arg === '--help' || arg === '-h')) return console.log(USAGE);
  if (name === '--version') {
    return console.log(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version);
  }
  const load = SUBCOMMANDS.get(name);
  if (!load)
    throw usageError(name ? `There is no command "${name}"` : `Give a command: ${[...SUBCOMMANDS.keys()].join(', ')}`);
  await (await load()).run(args);
}

function report(error: VvcError): void {
  const isWrongCall = error.code === 'invalid-call';
  // The message may quote the input, which must neither break the line nor drive the terminal.
  console.error(
    `vvc-player: ${error.message.replace(/\p{Cc}+/gu, ' ')}${isWrongCall ? '. See vvc-player --help' : ''}`,
  );
  process.exitCode = isWrongCall ? 2 : 1;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may stop listening at any time.
  if (error.code !== 'EPIPE') report(fileError('write', 'to standard output', error));
  process.exit();
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof VvcError)) throw error;
  report(error);
}
