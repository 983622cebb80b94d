// npm run conformance -- [DIR...] [FILTER...] [--threads N] [--jobs N] [--verify]
// DIR holds JVET's streams as they are published. Without one, the streams are those of the public folders' indexes.
// A filter is the name of a set (main10, main10-444, main12, multilayer, broadcast, unsupported) or part of a file name.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { lastLine, vvcPlayer, type Outcome } from '../support/command.js';
import { indexedStreams, PUBLISHED, publishedStreams, type Stream } from './streams.js';

/** Long enough for the 8K stream on a busy machine, so that only a hang runs into it. */
const TIMEOUT = 15 * 60_000;

const { values, positionals } = parseArgs({
  options: { threads: { type: 'string', default: '1' }, jobs: { type: 'string' }, verify: { type: 'boolean' } },
  allowPositionals: true,
});

// npm runs a script in the project's folder, and says where it was called from.
const asPath = (word: string) => resolve(process.env.INIT_CWD ?? '', word);
const folders = positionals.filter((word) => statSync(asPath(word), { throwIfNoEntry: false })?.isDirectory());
const filters = positionals.filter((word) => !folders.includes(word));

function listStreams(): Stream[] {
  const all = folders.length ? folders.map(asPath).flatMap(publishedStreams) : indexedStreams();
  const matches = (filter: string, { set, path }: Stream) =>
    all.some((stream) => stream.set === filter)
      ? set === filter
      : basename(path).toLowerCase().includes(filter.toLowerCase());
  return all.filter((stream) => !filters.length || filters.some((filter) => matches(filter, stream)));
}

const isRefusal = ({ status, stderr }: Outcome) => status === 1 && /Main 16.* profile/.test(stderr);

/** What is wrong with an outcome, if anything. */
function fault({ md5, set }: Stream, outcome: Outcome): string | undefined {
  const { status, stdout, stderr } = outcome;
  if (status === null) return 'killed, or timed out';
  if (set === 'unsupported') return isRefusal(outcome) ? undefined : `not refused by profile: ${lastLine(stderr)}`;
  if (set === PUBLISHED && isRefusal(outcome)) return undefined;
  if (!md5) return 'no digest to compare with';
  const mismatch = lastLine(stdout) !== md5 && 'wrong digest';
  const message = status !== 0 && (/^(vvc-player|\w*Error): .*/m.exec(stderr)?.[0] ?? `exit status ${status}`);
  return [mismatch, message].filter(Boolean).join('; ') || undefined;
}

const streams = listStreams();
if (!streams.length) {
  console.error(
    filters.length ? `No stream matches ${filters.join(' or ')}.` : 'There is no .bit file. Unpack the archives first.',
  );
  process.exit(2);
}
const nameWidth = Math.max(...streams.map(({ path }) => basename(path).length), 6);
const row = (name: string, set: string, seconds: string, result: string) =>
  console.log(`${name.padEnd(nameWidth)}  ${set.padEnd(11)}  ${seconds.padStart(7)}  ${result}`);

const failed: Stream[] = [];
const refused: Stream[] = [];
const waiting = streams.values();
async function work(): Promise<void> {
  for (const stream of waiting) {
    const flags = ['--md5', '--threads', values.threads, ...(values.verify ? ['--verify'] : [])];
    const outcome = await vvcPlayer(['decode', stream.path, ...flags], { timeout: TIMEOUT });
    const problem = fault(stream, outcome);
    if (problem) failed.push(stream);
    else if (isRefusal(outcome)) refused.push(stream);
    row(
      basename(stream.path),
      stream.set,
      outcome.seconds.toFixed(1),
      problem ? `FAIL: ${problem}` : isRefusal(outcome) ? 'refused' : 'ok',
    );
  }
}

row('Stream', 'Set', 'Seconds', 'Result');
const jobs = Number(values.jobs) || Math.floor(availableParallelism() / Number(values.threads)) || 1;
await Promise.all(Array.from({ length: jobs }, work));

console.log();
for (const set of new Set(streams.map((stream) => stream.set))) {
  const [total, failures, refusals] = [streams, failed, refused].map(
    (list) => list.filter((stream) => stream.set === set).length,
  );
  console.log(
    `${set.padEnd(11)}  ${total - failures} of ${total} pass${refusals ? `, ${refusals} by being refused` : ''}`,
  );
}
if (failed.length) console.log(`\nFailed: ${failed.map(({ path }) => basename(path)).join(' ')}`);
process.exitCode = failed.length ? 1 : 0;
