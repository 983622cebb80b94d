// FFmpeg reads what `package` and `remux` write, and gets the source's pictures and sound from it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ifFullMatrix } from '../browser/support/matrix.js';
import { writeRawLadder, type RawLadder } from '../packaging/raw-ladders.js';
import { PICTURE_KEY, useFolder } from '../packaging/support.js';
import { vvcPlayer } from '../support/command.js';
import { useTools } from '../support/tools.js';

const { ffmpeg, pathOf } = useTools();
const { write } = useFolder();
let runs = 0;

/** The sound is compared as it is coded, since FFmpeg drops one frame more of it from DASH than from a file. */
function digestOf(input: string, stream: 'v' | 'a'): string {
  ffmpeg(`${input} -map 0:${stream}:0 ${stream === 'v' ? '-fps_mode passthrough' : '-c copy'} -f md5 digest`);
  return readFileSync(pathOf('digest'), 'utf8');
}

/** FFmpeg does not decode layers. */
test.each<[RawLadder, string]>([
  ['closed GOP', 'cbcs'],
  ...ifFullMatrix<[RawLadder, string]>(
    ['open GOP', 'clear'],
    ['open GOP', 'cenc'],
    ['closed GOP', 'clear'],
    ['GDR', 'clear'],
    ['HDR', 'clear'],
  ),
])('from raw %s, %s', async (ladder, scheme) => {
  const { pictures, sound } = writeRawLadder(ladder, write);
  const name = `run-${++runs}`;
  const isClear = scheme === 'clear';
  const flags = ['--frame-rate', '30', ...(isClear ? [] : ['--encrypt', scheme, '--key', PICTURE_KEY.join(':')])];
  for (const call of [
    ['package', '-o', pathOf(name), '--segment', '2'],
    ['remux', '-o', pathOf(`${name}.mp4`)],
  ])
    expect(await vvcPlayer([...call, pictures[0], ...sound, ...flags])).toMatchObject({ status: 0 });

  const key = isClear ? '' : `-decryption_key ${PICTURE_KEY[1]}`;
  const inputs = [
    `${key} -i ${name}.mp4`,
    `${key.replace('-', '-cenc_')} -i ${pathOf(name)}/master.mpd`,
    `-allowed_extensions ALL -i ${name}/master.m3u8`,
  ];
  const sources = [['v', pictures[0]] as const, ...sound.map((path) => ['a', path] as const)];
  for (const [stream, path] of sources) {
    const expected = digestOf(`-i ${path}`, stream);
    for (const input of inputs) expect.soft(digestOf(input, stream), `${stream} of ${input}`).toBe(expected);
  }
});
