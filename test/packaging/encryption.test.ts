import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { repeat } from '../../src/bitstream/bit-reader.js';
import { decryptSource, decryptStream } from '../../src/containers/encryption/decrypt.js';
import type { DecryptionOptions } from '../../src/containers/encryption/types.js';
import { box, fourCc, fullBox, u32, u64 } from '../../src/containers/mp4/box-writer.js';
import { Box } from '../../src/containers/mp4/boxes.js';
import type { ByteSource } from '../../src/containers/types.js';
import { demux, join, media, openGop, realWorld, slicesOf, typedError } from '../containers/support/demux.js';
import { vvcPlayer } from '../support/command.js';
import { inMedia, inRealWorld, joinedTrack, KEY_FLAGS, PICTURE_KEY, SOUND_KEY, useFolder } from './support.js';

const { pathOf, write } = useFolder();
const bytesOf = (hex: string) => Buffer.from(hex, 'hex');
const withKeys = (...pairs: (readonly [string, string])[]): DecryptionOptions => ({
  keyOf: async (keyId) => new Map(pairs.map(([id, key]) => [id, bytesOf(key)])).get(keyId),
});
const BOTH = withKeys(PICTURE_KEY, SOUND_KEY);

const sourceOf = (bytes: Uint8Array, chunkSize = 4999): ByteSource => ({
  size: async () => bytes.length,
  async *read(at) {
    for (; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  },
});

async function gather(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

const decrypt = (bytes: Uint8Array, options = BOTH, chunkSize?: number) =>
  gather(decryptStream(sourceOf(bytes, chunkSize).read(0), options));
const trackOf = (folder: string, id: string) => joinedTrack(inRealWorld(`encrypted/${folder}`), id);
const framesOf = (bytes: Uint8Array) => demux(bytes).audio.map(({ data }) => Buffer.from(data).toString('hex'));
const closedGop = slicesOf(demux(join(...[0, 1, 2, 3].map((i) => media(`closed-ts/180p-${i}.ts`)))).video);

describe("GPAC's files", () => {
  const plain = realWorld('encrypted/cenc.mp4');

  test('a plain file gives the pictures of its source', async () => {
    const { video, damage, tracks } = demux(await gather((await decryptSource(sourceOf(plain), BOTH)).read(0)));
    expect(slicesOf(video)).toEqual(slicesOf(openGop));
    expect([damage, tracks[0].audio?.codec]).toEqual([[], 'mp4a.40.2']);
  });

  test('cenc and cbcs give the same pictures and the same sound, in chunks of any size', async () => {
    for (const folder of ['cenc-dash', 'cbcs-hls'])
      expect(slicesOf(demux(await decrypt(trackOf(folder, 'video'), BOTH, 61)).video)).toEqual(closedGop);
    const counted = framesOf(await decrypt(trackOf('cenc-dash', 'audio')));
    const chained = framesOf(
      await decrypt(trackOf('cbcs-hls', 'audio'), withKeys(PICTURE_KEY, [SOUND_KEY[0], PICTURE_KEY[1]])),
    );
    expect(counted.length).toBeGreaterThan(390);
    expect(chained).toEqual(counted);
  });

  test.each([
    ['plain', plain],
    ['fragmented', trackOf('cbcs-hls', 'video')],
  ])('a %s file can be read from any position', async (_, bytes) => {
    const source = await decryptSource(sourceOf(bytes), BOTH);
    const whole = await gather(source.read(0));
    expect(whole.length).toBe(bytes.length);
    for (const position of [50_001, 3, 700, 1400, 16_390, bytes.length - 5, bytes.length])
      expect((await gather(source.read(position))).equals(whole.subarray(position)), `${position}`).toBe(true);
  });

  test('a missing key is named by its id, and the sound can be left alone', async () => {
    await expect(decrypt(plain, withKeys(PICTURE_KEY))).rejects.toMatchObject(typedError('encrypted', /id (02){16}/));
    const { video, tracks } = demux(await decrypt(plain, { ...withKeys(PICTURE_KEY), videoOnly: true }));
    expect([video.length, tracks[0].audioChoices?.[0].codec]).toEqual([256, 'enca']);
  });

  test.each([
    [0, /^$/, KEY_FLAGS],
    [1, /^vvc-player: .*key id (01){16}, and there is no key for it\n$/, []],
    [
      1,
      /^vvc-player: The key for the key id (01){16} is wrong[^\n]*\n$/,
      ['--key', `${PICTURE_KEY[0]}:${SOUND_KEY[1]}`],
    ],
  ])('probe exits with %i and says %s', async (status, message, flags) => {
    const outcome = await vvcPlayer(['probe', inRealWorld('encrypted/cenc.mp4'), '--json', ...flags]);
    expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(outcome.stdout && JSON.parse(outcome.stdout).pictures.length).toBe(status ? '' : 256);
  });
});

test('seig groups give a clear lead and a new key', async () => {
  const [init, first, second] = ['init.mp4', '1.m4s', '2.m4s'].map((name) =>
    realWorld(`encrypted/cenc-dash/video-${name}`),
  );
  const clear = (await decrypt(join(init, first))).subarray(init.length);
  const ROTATED = '03'.repeat(16);
  /** The same fragment, with all its samples in a group of its own. */
  function grouped(segment: Uint8Array, description: Uint8Array) {
    const file = new Box(box('file', segment));
    const [moof, mdat] = [file.get('moof'), file.get('mdat')];
    const group = [
      fullBox('sgpd', 1, 0, fourCc('seig'), u32(20, 1), description),
      fullBox('sbgp', 0, 0, fourCc('seig'), u32(1, 64, 0x10001)),
    ];
    const traf = new Box(box('traf', moof.get('traf').payload, ...group));
    traf.get('trun').payload.set(u32(moof.get('mfhd').bytes.length + traf.bytes.length + 16), 8);
    return join(box('moof', moof.get('mfhd').bytes, traf.bytes), mdat.bytes);
  }
  const ivSize = init[Buffer.from(init).indexOf('tenc') + 11];
  const lead = grouped(clear, Uint8Array.from([...u32(0), ...u64(0), ...u64(0)]));
  const rotated = grouped(second, join(Uint8Array.of(0, 0, 1, ivSize), bytesOf(ROTATED)));
  const { video } = demux(await decrypt(join(init, lead, rotated), withKeys([ROTATED, PICTURE_KEY[1]])));
  expect(slicesOf(video)).toEqual(closedGop.slice(0, 128));
});

test('clear input passes through', async () => {
  for (const bytes of [media('files/ffmpeg.mp4'), media('files/ffmpeg.ts'), media('muxed/360p.m4s')]) {
    const source = sourceOf(bytes);
    expect(await decryptSource(source, BOTH)).toBe(source);
    expect((await decrypt(bytes)).equals(bytes)).toBe(true);
  }
});

describe.each(['cenc', 'cbcs'])('what is written with %s', (scheme) => {
  const flags = ['--encrypt', scheme, ...KEY_FLAGS];
  const source = inMedia('files/ffmpeg.mp4');
  const sound = framesOf(readFileSync(source));

  test('by remux decrypts to its source', async () => {
    const { stdoutBytes } = await vvcPlayer(['remux', source, '-o', '-', ...flags]);
    const clear = await decrypt(stdoutBytes);
    expect(slicesOf(demux(clear).video)).toEqual(slicesOf(openGop));
    expect(framesOf(clear)).toEqual(sound);
    const slice = openGop[0].nalUnits.find((nalUnit) => nalUnit.length > 1000)!;
    expect(stdoutBytes.includes(Buffer.from(slice))).toBe(false);
  });

  test('by package does too, and no key is in its report or manifests', async () => {
    const { stdout, stderr } = await vvcPlayer(['package', source, '-o', pathOf(scheme), ...flags]);
    expect(slicesOf(demux(await decrypt(joinedTrack(pathOf(scheme), 'vvc-360p'))).video)).toEqual(slicesOf(openGop));
    expect(framesOf(await decrypt(joinedTrack(pathOf(scheme), 'audio')))).toEqual(sound);
    const [mpd, playlist] = ['master.mpd', 'audio.m3u8'].map((name) =>
      readFileSync(pathOf(`${scheme}/${name}`), 'utf8'),
    );
    expect(mpd).toContain(`value="${scheme}" cenc:default_KID="01010101-0101-0101-0101-010101010101"`);
    expect(playlist).toContain(`URI="${SOUND_KEY[0]}.key"`);
    expect(readFileSync(pathOf(`${scheme}/${SOUND_KEY[0]}.key`), 'hex')).toBe(SOUND_KEY[1]);
    expect(stdout + stderr + mpd + playlist).not.toMatch(/a1a1a1a1|a2a2a2a2/i);
  });
});

test('under cbcs, a slice is encrypted from the same byte as by GPAC', async () => {
  const theirs = trackOf('cbcs-hls', 'video');
  const source = write('clear.mp4', await decrypt(theirs));
  await vvcPlayer(['package', source, '-o', pathOf('again'), '--encrypt', 'cbcs', ...KEY_FLAGS]);
  const protectedSizes = (track: Uint8Array) =>
    [...new Box(box('file', track)).all('moof')].flatMap((moof) => {
      const { reader } = moof.get('traf').get('senc').full();
      return repeat(reader.uint(4), () =>
        repeat(reader.uint(2), () => reader.skip(2).uint(4)).filter((size) => size >= 16),
      );
    });
  const sizes = protectedSizes(joinedTrack(pathOf('again'), 'vvc-180p'));
  expect(sizes).toEqual(protectedSizes(theirs));
  expect(sizes.flat().length).toBeGreaterThan(100);
});

test('decode gives the digest of the source', async () => {
  const { stdout } = await vvcPlayer(['decode', inRealWorld('encrypted/cenc.mp4'), '--md5', ...KEY_FLAGS]);
  expect(stdout).toBe('fe3ddb8a5d3cd6ee1a15a70abd21ae21\n');
});
