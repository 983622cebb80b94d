// Streams and their H.264 twins, on the benchmark's server.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readServed, type TestServer } from '../../browser/support/server.js';
import { beside, succeed } from '../commands.js';
import { findFfmpeg } from '../peers.js';

export const CODECS = ['h264', 'vvc'] as const;
export type Codec = (typeof CODECS)[number];

const X264 = '-c:v libx264 -preset veryfast -pix_fmt yuv420p -g 64 -sc_threshold 0';

/** Encodes an MP4 as H.264, once, and gives the folder under build/ that holds `name`. */
async function encode(source: Uint8Array, options: string, name: string): Promise<string> {
  const args = `${X264} ${options}`.split(' ');
  const key = createHash('md5').update(source).update(`${args}`).digest('hex');
  const folder = beside(`../../build/twins/${key}`);
  if (existsSync(folder)) return folder;
  const cwd = `${folder}.part`;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'source.mp4'), source);
  await succeed((await findFfmpeg()).program, ['-nostdin', '-y', '-i', 'source.mp4', ...args, name], { cwd });
  renameSync(cwd, folder);
  return folder;
}

/** A rendition of the arc ladder as one MP4. */
export async function arcRendition(level: string): Promise<Buffer> {
  const playlist = String(await readServed(`/media/arc/${level}.m3u8`));
  const names = playlist.match(/[\w-]+\.(mp4|m4s)/g)!;
  return Buffer.concat(await Promise.all(names.map((name) => readServed(`/media/arc/${name}`))));
}

/** A master playlist of one rendition, with the sound of the arc ladder. */
const master = (codec: string, playlist: string) => `#EXTM3U
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="audio",NAME="audio",DEFAULT=YES,URI="/media/arc/audio.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=200000,CODECS="${codec},mp4a.40.2",AUDIO="audio"
${playlist}
`;

/** Serves one rendition of the arc ladder as /vvc.m3u8. */
export function serveArc(server: TestServer, level: string): void {
  server.on('/vvc.m3u8', { body: master('vvc1.1.L51.CQA', `/media/arc/${level}.m3u8`) });
}

/** Serves the arc ladder's 360p as /vvc.m3u8 and /h264.m3u8. */
export async function serveTwinPlaylists(server: TestServer): Promise<void> {
  const options = '-bf 0 -f hls -hls_segment_type fmp4 -hls_playlist_type vod -hls_time 2';
  const folder = await encode(await arcRendition('360p'), options, 'video.m3u8');
  server.on(/^\/h264\//, { body: ({ pathname }) => readFileSync(join(folder, basename(pathname))) });
  server.on('/h264.m3u8', { body: master('avc1.64001e', '/h264/video.m3u8') });
  serveArc(server, '360p');
}

/** Serves a file as /vvc.mp4 and /h264.mp4. */
export async function serveTwinFiles(server: TestServer, file: Uint8Array): Promise<void> {
  const folder = await encode(file, '-c:a copy -movflags faststart', 'video.mp4');
  server.on('/h264.mp4', { body: readFileSync(join(folder, 'video.mp4')) });
  server.on('/vvc.mp4', { body: file });
}
