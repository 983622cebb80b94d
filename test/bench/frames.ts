// Single frames, previews and iteration of `vvc-player/media`, beside FFmpeg and `decode`.
import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { COMMAND, lastLine } from '../support/command.js';
import { beside, succeed, timeOurs } from './commands.js';
import { findFfmpeg } from './peers.js';
import { interleaved, printTable, ratios, spread } from './report.js';
import { SCRATCH, type Settings } from './settings.js';

const FILM_SECONDS = 7200;
const CLIP = { path: beside('../../examples/media/files/gpac.mp4'), seconds: 256 / 30 };
const THUMBNAILS = 100;

/** Serves one file by ranges, and counts the bytes that it has handed to its connections. */
async function serve(path: string) {
  const { size } = statSync(path);
  const served = { url: '', bytes: 0, close: () => (server.closeAllConnections(), server.close()) };
  const server = createServer(({ headers }, response) => {
    const [start = 0, last = Infinity] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
    const end = Math.min(last, size - 1);
    response.writeHead(206, { 'content-range': `bytes ${start}-${end}/${size}`, 'content-length': end + 1 - start });
    const file = createReadStream(path, { start, end }).on('data', ({ length }) => (served.bytes += length));
    pipeline(file, response).catch(() => {});
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  served.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/film.mp4`;
  return served;
}

const ITERATE = `const { openMedia } = await import(${JSON.stringify(new URL('../../dist/node-media.js', import.meta.url))});
  const film = await openMedia(process.argv[1], { threads: 1, filmGrain: false });
  for await (const frame of film.frames({ to: Number(process.argv[2]) })) frame.close();
  film.close();
  console.log(process.resourceUsage().maxRSS / 1000);`;

async function iterate(path: string, to = Infinity) {
  const { seconds, stdout } = await succeed(process.execPath, ['--input-type=module', '-e', ITERATE, path, `${to}`]);
  return { seconds, megabytes: Number(lastLine(stdout)) };
}

export async function frames({ repeats, streams }: Settings): Promise<void> {
  const { program, name } = await findFfmpeg();
  const ffmpeg = (...args: string[]) => succeed(program, ['-nostdin', '-v', 'error', '-y', ...args]);
  const ours = (...args: string[]) => succeed(process.execPath, [COMMAND, 'frame', ...args]);
  const [film, image] = [join(SCRATCH, 'film.mp4'), join(SCRATCH, 'frame.png')];
  const loops = `${Math.ceil(FILM_SECONDS / CLIP.seconds)}`;
  await ffmpeg('-stream_loop', loops, '-i', CLIP.path, '-t', `${FILM_SECONDS}`, '-c', 'copy', film);
  const server = await serve(film);
  const counted = (run: () => Promise<{ seconds: number }>) => async () => {
    server.bytes = 0;
    return { seconds: (await run()).seconds, megabytes: server.bytes / 1e6 };
  };
  const [middle, every] = [`${FILM_SECONDS / 2 + 1}`, FILM_SECONDS / THUMBNAILS];
  const tiles = `fps=1/${every},scale=160:-1,tile=10x10`;
  const results = await interleaved(repeats, [
    counted(() => ours(server.url, '--at', middle, '-o', image)),
    counted(() => ffmpeg('-ss', middle, '-i', server.url, '-frames:v', '1', image)),
    counted(() => ours(server.url, '--every', `${every}`, '-o', join(SCRATCH, 'sheets'))),
    // Quicker than a hundred runs with `-ss`. Like ours, it decodes only random-access pictures.
    counted(() => ffmpeg('-discard', 'nokey', '-i', server.url, '-vf', tiles, '-frames:v', '1', image)),
    () => iterate(streams()[0].path),
    () => timeOurs(streams()[0].path, 1),
  ]).finally(server.close);
  const column = (index: number, key: 'seconds' | 'megabytes') => results[index].map((result) => result[key]);
  const row = (title: string, index: number) => [
    title,
    ...[index, index + 1].map((each) => spread(column(each, 'seconds'), 2)),
    spread(ratios(column(index, 'seconds'), column(index + 1, 'seconds')), 2),
    ...[index, index + 1].map((each) => spread(column(each, 'megabytes'), 1)),
  ];
  printTable(`Frames of a two-hour MP4 file in 360p (${Math.round(statSync(film).size / 1e6)} MB) over HTTP`, [
    ['Task', 'Ours, s', `${name}, s`, 'Ratio', 'Ours, MB read', `${name}, MB read`],
    row('One frame from the middle', 0),
    row(`${THUMBNAILS} thumbnails`, 2),
  ]);
  printTable('Iteration on one thread', [
    ['Stream', '`frames()`, s', '`decode`, s', 'Ratio', '`frames()`, peak MB', '`decode`, peak MB'],
    row('RitualDance, random access', 4),
  ]);
  const peakAfter = async (seconds: number) => [`${seconds}`, (await iterate(film, seconds)).megabytes.toFixed(0)];
  printTable('Memory of iteration over the two-hour file', [
    ['Seconds of it', 'Peak MB'],
    await peakAfter(60),
    await peakAfter(600),
  ]);
}
