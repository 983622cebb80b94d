import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { demux, digest, join, media, openGop, realWorld } from '../containers/support/demux.js';
import { annexB } from '../containers/support/transport-stream.js';
import { COMMAND, lastLine, run, vvcPlayer } from '../support/command.js';

const folder = mkdtempSync(joinPath(tmpdir(), 'vvc player '));
afterAll(() => rmSync(folder, { recursive: true }));

const rows: any[] = JSON.parse(readFileSync('examples/media/expected.json', 'utf8'));
const md5Of = (file: string) => rows.find((row) => row.file === file && !row.args.length).md5;
const SHORT = 'colour/cropped.266';
const SHORT_PATH = `examples/media/${SHORT}`;

const decodePiped = (input: Uint8Array, ...flags: string[]) => vvcPlayer(['decode', '-', ...flags], { input });
const inShell = (words: string) => run(`"${process.execPath}" "${COMMAND}" ${words}`, [], { shell: true });
const framesOf = async (input: Uint8Array) => (await decodePiped(input, '--frame-md5')).stdout.trimEnd().split('\n');

async function expectDigest(input: Uint8Array, file: string) {
  expect(await decodePiped(input, '--md5')).toMatchObject({ status: 0, stderr: '', stdout: `${md5Of(file)}\n` });
}

describe('output', () => {
  test('-o writes the bytes that the digest covers, and --frame-md5 covers each picture', async () => {
    const path = joinPath(folder, 'out.yuv');
    const { stdout } = await vvcPlayer(['decode', SHORT_PATH, '-o', path, '--frame-md5', '--threads', '1']);
    const bytes = readFileSync(path);
    const [width, height, first] = stdout.split(/\s/);
    expect(digest(bytes)).toBe(md5Of(SHORT));
    expect(bytes.length).toBe(33 * 3 * Number(width) * Number(height));
    expect(first).toBe(digest(bytes.subarray(0, bytes.length / 33)));
  });

  test('-o leaves its target as it was, and nothing beside it, unless there is a picture', async () => {
    const place = mkdtempSync(joinPath(folder, 'kept'));
    const path = joinPath(place, 'film.mp4');
    writeFileSync(path, 'a film');
    expect((await decodePiped(new Uint8Array(5000).fill(9), '-o', path)).status).toBe(1);
    expect([readdirSync(place), readFileSync(path, 'utf8')]).toEqual([['film.mp4'], 'a film']);
    expect((await decodePiped(media(SHORT), '-o', path)).status).toBe(0);
    expect([readdirSync(place), digest(readFileSync(path))]).toEqual([['film.mp4'], md5Of(SHORT)]);
  });

  test('-o does not replace the file that is on standard input', async () => {
    const path = joinPath(folder, 'input.266');
    writeFileSync(path, media(SHORT));
    const { status, stderr } = await inShell(`decode - -o "${path}" < "${path}"`);
    expect([status, stderr]).toEqual([2, expect.stringContaining('would overwrite the input')]);
    expect(digest(readFileSync(path))).toBe(digest(media(SHORT)));
  });

  test
    .runIf(existsSync('/dev/full'))
    .each(['decode -o /dev/full', 'decode -o - > /dev/full', 'decode --frame-md5 > /dev/full', 'probe > /dev/full'])(
    'a full disk gets one line: %s',
    async (words) => {
      const { status, stderr } = await inShell(`${words} ${SHORT_PATH}`);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^vvc-player: Cannot write .*no space left.*\n$/)]);
    },
  );

  test('-o - writes to standard output', async () => {
    expect(digest((await vvcPlayer(['decode', SHORT_PATH, '-o', '-'])).stdoutBytes)).toBe(md5Of(SHORT));
  });

  test.each([
    ['colour/anamorphic.266', [], /^YUV4MPEG2 W\d+ H\d+ F30:1 Ip A4:3 C420p10 XCOLORRANGE=LIMITED$/],
    ['colour/bt601-full-8bit.266', [], / C420(jpeg|mpeg2) XCOLORRANGE=FULL$/],
    ['tools/monochrome.266', ['--frame-rate', '30000/1001'], / F30000:1001 .* Cmono/],
  ])('Y4M of %s', async (file, flags, header) => {
    const path = joinPath(folder, 'out.Y4M');
    await vvcPlayer(['decode', `examples/media/${file}`, '-o', path, ...flags]);
    const [head, ...frames] = readFileSync(path, 'latin1').split('FRAME\n');
    expect(head.trimEnd()).toMatch(header);
    expect(digest(Buffer.from(frames.join(''), 'latin1'))).toBe(md5Of(file));
  });

  test('Y4M refuses a change of size', async () => {
    const outcome = await vvcPlayer(['decode', 'examples/media/raw/rpr.266', '-o', joinPath(folder, 'rpr.y4m')]);
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(/640x360 .* 320x180 .*Y4M/) });
  });

  test('a reader that stops listening is no fault', async () => {
    const pipeline = `"${process.execPath}" "${COMMAND}" decode ${SHORT_PATH} -o - | head -c 10`;
    expect(await run(pipeline, [], { shell: true })).toMatchObject({
      stderr: '',
      stdoutBytes: expect.objectContaining({ length: 10 }),
    });
  });

  test('a terminal shows progress', async () => {
    const asTerminal = ['--import', 'data:text/javascript,process.stderr.isTTY=true'];
    const { stderr } = await run(process.execPath, [...asTerminal, COMMAND, 'decode', SHORT_PATH]);
    expect(stderr).toMatch(/\d+% {2}1 picture in[^]*33 pictures in [\d.]+ s, [\d.]+ a second\n$/);
  });
});

describe('ordinary oddities', () => {
  test.each(['files/ffmpeg.mp4', 'files/gpac.ts', 'files/ffmpeg.mkv'])('%s on standard input', (file) =>
    expectDigest(media(file), file),
  );

  test('Enhanced FLV', () => expectDigest(realWorld('extras/enhanced.flv'), 'files/ffmpeg.mkv'));

  test.each(['my clip.MP4', 'no extension'])('a raw stream named "%s"', async (name) => {
    writeFileSync(joinPath(folder, name), media(SHORT));
    expect(lastLine((await vvcPlayer(['decode', joinPath(folder, name), '--md5'])).stdout)).toBe(md5Of(SHORT));
  });

  test('filler, and NAL units and SEI messages of unknown types', () => {
    const nalUnit = (type: number, ...payload: number[]) => Uint8Array.of(0, (type << 3) | 1, ...payload, 0x80);
    const extras = [
      nalUnit(NalType.FD, 255, 255),
      nalUnit(27, 1),
      nalUnit(31, 2),
      nalUnit(NalType.SUFFIX_SEI, 250, 2, 7, 7),
    ];
    return expectDigest(
      annexB(
        demux(media(SHORT)).video.flatMap(({ nalUnits }) => [...nalUnits, ...extras]),
        [0, 0, 1],
      ),
      SHORT,
    );
  });

  test('files that were joined send new parameter sets under the same ids', async () => {
    const parts = [SHORT, 'colour/bt601-full-8bit.266', 'tools/chroma-422.266'].map(media);
    const apart = await Promise.all(parts.map(framesOf));
    expect(apart.map((frames) => frames.length)).toEqual([33, 33, 5]);
    expect(await framesOf(join(...parts))).toEqual(apart.flat());
  });

  test('segments of three renditions, each after its initialisation segment', () => {
    const levels = ['360p', '540p', '720p', '360p', '720p', '540p', '360p', '360p'];
    const files = levels.flatMap((level, i) => [`arc/${level}-init.mp4`, `arc/${level}-${i + 1}.m4s`]);
    return expectDigest(join(...files.map(media)), 'raw/switch.266');
  });
});

describe('damage', () => {
  /** A whole group of pictures on each side of the first CRA picture. */
  const opening = openGop.slice(0, 128);
  let cleanFrames: Promise<string[]> | undefined;
  const clean = () => (cleanFrames ??= framesOf(annexB(opening.flatMap(({ nalUnits }) => nalUnits))));
  const withSample = (index: number, change: (nalUnit: Uint8Array) => Uint8Array | [], samples = opening) =>
    annexB(samples.flatMap(({ nalUnits }, i) => (i === index ? nalUnits.flatMap(change) : nalUnits)));
  const onSlices = (change: (nalUnit: Uint8Array) => Uint8Array) => (nalUnit: Uint8Array) =>
    nalUnit[1] >> 3 <= NalType.GDR ? change(nalUnit) : nalUnit;

  test.each([
    ['missing', withSample(32, () => [])],
    [
      'truncated',
      withSample(
        32,
        onSlices((nalUnit) => nalUnit.subarray(0, nalUnit.length / 2)),
      ),
    ],
    [
      'corrupt',
      withSample(
        32,
        onSlices((nalUnit) => nalUnit.slice().fill(0x5a, 100, 140)),
      ),
    ],
  ])('after a %s picture, no wrong one is output, and all are back from the next CRA picture', async (_, input) => {
    const [expected, { status, stdout, stderr }] = await Promise.all([
      clean(),
      decodePiped(input, '--frame-md5', '--verify'),
    ]);
    const frames = stdout.trimEnd().split('\n');
    expect(status).toBe(1);
    expect(stderr).toMatch(/^vvc-player: \d+ faults? in the stream[^\n]+\n$/);
    expect(frames.slice(0, 32)).toEqual(expected.slice(0, 32));
    expect(frames.slice(-33)).toEqual(expected.slice(95));
    expect(frames).toEqual(expected.filter((frame) => frames.includes(frame)));
  });

  test('a wrong picture hash matters only to --verify', async () => {
    const flipLast = (nalUnit: Uint8Array) =>
      nalUnit[1] >> 3 === NalType.SUFFIX_SEI ? nalUnit.with(10, ~nalUnit[10] | 4) : nalUnit;
    const file = 'tools/all-main-tools.266';
    const input = withSample(16, flipLast, demux(media(file)).video);
    await expectDigest(input, file);
    expect(await decodePiped(input, '--verify')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/1 fault .*hash/),
    });
  });

  test('a file that is cut short gives its pictures, then status 1', async () => {
    const { status, stdout, stderr } = await decodePiped(media('files/gpac.mp4').subarray(0, 60_000), '--frame-md5');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cut short/)]);
    expect(stdout.split('\n').slice(0, 64)).toEqual((await clean()).slice(0, 64));
  });
});

describe('exit status', () => {
  test.each([
    [['decode', 'nothing.266'], /Cannot read nothing.266: no such file/],
    [['decode', 'examples'], /Cannot read examples: .*directory/],
    [['decode', 'examples/media/arc/master.m3u8'], /playlist/],
    [['decode', 'examples/media/arc/audio-init.mp4'], /no VVC track/],
    [['decode', 'examples/media/arc/360p-init.mp4'], /no VVC pictures/],
    [['decode', 'examples/media/arc/360p-2.m4s'], /initialisation segment/],
    [['decode', '-'], /empty/],
    [['decode', SHORT_PATH, '-o', 'nowhere/out.yuv'], /Cannot write nowhere/],
  ])('1 for %j', async (args, message) => {
    const { status, stdout, stderr } = await vvcPlayer(args);
    expect([status, stdout, stderr.split('\n')]).toEqual([1, '', [expect.stringMatching(message), '']]);
  });

  test('1 for a stream without a random-access point, and 0 when --skip passes the last one', async () => {
    const tail = annexB(openGop.slice(200).flatMap((sample) => sample.nalUnits));
    expect((await decodePiped(tail)).status).toBe(1);
    expect(await decodePiped(media(SHORT), '--skip', '5', '--frame-md5')).toMatchObject({ status: 0, stdout: '' });
  });

  test.each([
    [[]],
    [['play']],
    [['decode']],
    [['decode', SHORT_PATH, SHORT_PATH]],
    [['decode', SHORT_PATH, '--fast']],
    [['decode', SHORT_PATH, '--threads', '0']],
    [['decode', SHORT_PATH, '--skip', '1.5']],
    [['decode', SHORT_PATH, '--skip']],
    [['decode', SHORT_PATH, '--frame-rate', '1/0']],
    [['decode', SHORT_PATH, '--md5', '-o', '-']],
  ])('2 for %j', async (args) => {
    const { status, stdout, stderr } = await vvcPlayer(args);
    expect([status, stdout, stderr.split('\n')]).toEqual([
      2,
      '',
      [expect.stringMatching(/^vvc-player: .+--help$/), ''],
    ]);
  });

  test('2 for output over the input, which stays as it was', async () => {
    const path = joinPath(folder, 'input.266');
    writeFileSync(path, media(SHORT));
    expect((await vvcPlayer(['decode', path, '-o', `${folder}/./input.266`])).status).toBe(2);
    expect(digest(readFileSync(path))).toBe(digest(media(SHORT)));
  });

  test('0 for --help and --version', async () => {
    expect(await vvcPlayer(['decode', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--frame-md5'),
    });
    expect(await vvcPlayer(['--version'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
    });
  });
});
