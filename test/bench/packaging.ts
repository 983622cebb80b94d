// Packaging beside FFmpeg's copying, on a ladder that is the benchmark stream over and over.
import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, lastLine } from '../support/command.js';
import { succeed } from './commands.js';
import { findFfmpeg } from './peers.js';
import { interleaved, printTable, ratios, spread } from './report.js';
import { SCRATCH, type Settings, type Stream } from './settings.js';

/** Of all renditions together. The memory is also taken at a tenth of it. */
const MEGABYTES = Number(process.env.LADDER_MEGABYTES ?? 1000);
const RENDITIONS = 2;
const FRAME_RATE = '60';
const FOLDER = join(SCRATCH, 'packaging');
const OUTPUT = join(FOLDER, 'out');

async function ours(...args: string[]) {
  const preload = ['--import', new URL('../support/print-peak-memory.mjs', import.meta.url).href];
  const { seconds, stdout } = await succeed(process.execPath, [...preload, COMMAND, ...args]);
  return { seconds, megabytes: Number(lastLine(stdout)) / 1e6 };
}

/** One rendition, raw and in MP4. The ladder has it more than once. */
async function writeRendition({ path }: Stream, megabytes: number) {
  const [raw, mp4] = ['266', 'mp4'].map((extension) => join(FOLDER, `${megabytes}.${extension}`));
  const bytes = readFileSync(path);
  for (let size = 0; size < (1e6 * megabytes) / RENDITIONS; size += bytes.length) appendFileSync(raw, bytes);
  await ours('remux', raw, '-o', mp4, '--frame-rate', FRAME_RATE);
  return { raw, mp4 };
}

const afresh =
  <T>(write: () => Promise<T>) =>
  async () => {
    mkdirSync(OUTPUT);
    return write().finally(() => rmSync(OUTPUT, { recursive: true }));
  };

export async function packaging({ streams, repeats }: Settings): Promise<void> {
  const ffmpeg = await findFfmpeg();
  mkdirSync(FOLDER);
  const [whole, tenth] = [
    await writeRendition(streams()[0], MEGABYTES),
    await writeRendition(streams()[0], MEGABYTES / 10),
  ];
  const ladderOf = (path: string) => Array<string>(RENDITIONS).fill(path);
  const pack = (path: string) =>
    afresh(() => ours('package', ...ladderOf(path), '-o', OUTPUT, '--segment', '4', '--frame-rate', FRAME_RATE));
  const copy = (path: string, inputOptions: string[]) => {
    const inputs = ladderOf(path).flatMap((each) => [...inputOptions, '-i', each]);
    const maps = ladderOf(path).flatMap((_, i) => ['-map', `${i}`]);
    const output = ['-c', 'copy', '-f', 'dash', '-seg_duration', '4', '-hls_playlist', '1', join(OUTPUT, 'master.mpd')];
    return afresh(() => succeed(ffmpeg.program, ['-nostdin', '-v', 'error', ...inputs, ...maps, ...output]));
  };
  const rows = [];
  for (const [name, kind] of [
    ['Raw', 'raw'],
    ['MP4', 'mp4'],
  ] as const) {
    const [long, short, peer] = await interleaved<{ seconds: number; megabytes?: number }>(repeats, [
      pack(whole[kind]),
      pack(tenth[kind]),
      copy(whole[kind], kind === 'raw' ? ['-r', FRAME_RATE] : []),
    ]);
    const [ourSeconds, peerSeconds] = [long, peer].map((rounds) => rounds.map(({ seconds }) => seconds));
    const memories = [long, short].map((rounds) =>
      spread(
        rounds.map(({ megabytes }) => megabytes!),
        0,
      ),
    );
    rows.push([
      name,
      spread(ourSeconds, 1),
      spread(peerSeconds, 1),
      spread(ratios(ourSeconds, peerSeconds), 2),
      ...memories,
    ]);
  }
  rmSync(FOLDER, { recursive: true });
  printTable(`Packaging a ladder of ${MEGABYTES} MB as HLS and DASH`, [
    ['Input', 'Seconds', `${ffmpeg.name}, -c copy`, 'Ratio', 'Peak memory, MB', 'At a tenth of the length'],
    ...rows,
  ]);
}
