import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { COMMAND, lastLine, run, type Outcome } from '../support/command.js';

export const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** A figure from a run that failed would mean nothing. */
export async function succeed(...call: Parameters<typeof run>): Promise<Outcome> {
  const outcome = await run(...call);
  if (outcome.status !== 0) throw new Error(`${call[0]} ${call[1].join(' ')} failed:\n${outcome.stderr}`);
  return outcome;
}

// Node parses these certificates before any script runs, which takes longer than the rest of its start.
delete process.env.NODE_EXTRA_CA_CERTS;

const CAN_PIN = spawnSync('taskset', ['-c', '0', 'true']).status === 0;

/** Runs a whole process on as many cores as it has threads, so that no compiler or reader thread gets one free. */
function onCores(threads: number, program: string, args: string[]): Promise<Outcome> {
  return CAN_PIN ? succeed('taskset', ['-c', `0-${threads - 1}`, program, ...args]) : succeed(program, args);
}

/** Holds the processes that `action` starts to one core, where a drift of the machine slows them all alike. */
export async function onOneCore<T>(action: () => Promise<T>): Promise<T> {
  const taskset = (...args: string[]) => succeed('taskset', ['-p', ...args, `${process.pid}`]);
  const mask = (await taskset()).stdout.trim().split(' ').at(-1)!;
  await taskset('1');
  return action().finally(() => taskset(mask));
}

/** Times the whole command, start-up included. */
export async function timeOurs(
  path: string,
  threads: number,
  command = COMMAND,
): Promise<{ seconds: number; megabytes: number }> {
  const preload = ['--import', new URL('../support/print-peak-memory.mjs', import.meta.url).href];
  const { seconds, stdout } = await onCores(threads, process.execPath, [
    ...preload,
    command,
    'decode',
    path,
    '--threads',
    `${threads}`,
  ]);
  return { seconds, megabytes: Number(lastLine(stdout)) / 1e6 };
}

/** Pictures go nowhere, unscaled, and the search for the stream's parameters is cut short, as it decodes too. */
export function timeFfmpeg(program: string, path: string, threads: number): Promise<{ seconds: number }> {
  const input = ['-threads', `${threads}`, '-analyzeduration', '1', '-fpsprobesize', '0', '-i', path];
  return onCores(threads, program, ['-nostdin', '-v', 'error', ...input, '-an', '-noautoscale', '-f', 'null', '-']);
}

/** Times a shell command, in which {file} and {threads} are filled in. Without {file}, the file comes last. */
export function timePeer(command: string, path: string, threads: number): Promise<{ seconds: number }> {
  const template = command.includes('{file}') ? command : `${command} {file}`;
  return onCores(threads, 'sh', [
    '-c',
    template.replaceAll('{file}', '"$0"').replaceAll('{threads}', `${threads}`),
    path,
  ]);
}
