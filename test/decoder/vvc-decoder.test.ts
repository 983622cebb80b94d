import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { isSlice, NalType, parseNalHeader } from '../../src/bitstream/nal-unit.js';
import { VvcDecoder, type VvcFrame } from '../../src/decoder/index.js';
import { referenceIds } from '../../src/decoder/core/picture-job.js';
import { VvcError } from '../../src/errors.js';
import { Sequence } from '../../src/sequence/sequence.js';
import { accessUnitsOf, range } from '../sequence/support/streams.js';
import { baseUrl, decodeAll, digestOf, startDecoder } from './support/decode.js';

const tools = accessUnitsOf('tools/all-main-tools.266');
const openGop = accessUnitsOf('raw/open-gop.266').slice(0, 140);
const gdr = accessUnitsOf('raw/gdr.266').slice(0, 80);
const [cleanTools, cleanOpenGop, cleanGdr] = await Promise.all(
  [tools, openGop, gdr].map((units) => decodeAll(units, { verify: true })),
);

const hasType = (type: number) => (units: Uint8Array[]) => units.some((unit) => parseNalHeader(unit).type === type);

/** The access units, with the NAL units of one of them that `pick` accepts changed. */
function edited(
  accessUnits: Uint8Array[][],
  index: number,
  pick: (type: number) => boolean,
  edit: (unit: Uint8Array) => Uint8Array,
) {
  return accessUnits.with(
    index,
    accessUnits[index].map((unit) => (pick(parseNalHeader(unit).type) ? edit(unit) : unit)),
  );
}

const withShortSlice = (accessUnits: Uint8Array[][], index: number) =>
  edited(accessUnits, index, isSlice, (unit) => unit.slice(0, -2));

describe('decoding', () => {
  test('outputs every picture, matching its hash', () => {
    expect([cleanTools, cleanOpenGop, cleanGdr].map(({ frames, damage }) => [frames.size, damage])).toEqual([
      [17, []],
      [140, []],
      [80, []],
    ]);
    expect(cleanTools.stats).toMatchObject({ decodedPictures: 17 });
  });

  test.each([2, 8])('gives the same pictures on %i threads', async (threads) => {
    expect([...(await decodeAll(openGop, { threads })).frames]).toEqual([...cleanOpenGop.frames]);
    const wavefronts = await decodeAll(accessUnitsOf('tools/wavefronts-tiles.266'), { threads, verify: true });
    expect([wavefronts.frames.size, wavefronts.damage]).toEqual([17, []]);
  });

  test('can output in decoding order', async () => {
    const { frames } = await decodeAll(tools, { outputOrder: 'decoding' });
    expect([...frames]).toEqual([...cleanTools.frames].sort(([a], [b]) => a - b));
  });

  test('takes Annex B bytes, and chunks that only have copyTo', async () => {
    const { decoder, frames } = startDecoder();
    tools.forEach((units, timestamp) => {
      const data = Buffer.concat(units.flatMap((unit) => [Buffer.of(0, 0, 1), unit]));
      const encoded: any = { timestamp, byteLength: data.length, copyTo: (target: Uint8Array) => target.set(data) };
      decoder.decode(timestamp % 2 ? { data, timestamp } : encoded);
      data.fill(0);
    });
    await decoder.flush();
    decoder.close();
    expect([...frames]).toEqual([...cleanTools.frames]);
  });

  test.each([45, 60, 100])(
    'of the hidden pictures before %i, decodes only what it or a later one depends on',
    async (target) => {
      const sent = openGop.slice(0, target + 1);
      const sequence = new Sequence<number>();
      const steps = sent.flatMap((units, i) => sequence.push(units, i, i < target));
      const released = new Set(steps.flatMap((step) => (step.kind === 'release' ? step.id : [])));
      const needed = new Set<number>();
      for (const { picture, tag } of steps.filter((step) => step.kind === 'decode').reverse()) {
        if (tag !== target && released.has(picture.id) && !needed.has(picture.id)) continue;
        for (const id of [picture.id, ...referenceIds(picture)]) needed.add(id);
      }

      const { decoder, frames } = startDecoder();
      sent.forEach((data, timestamp) => decoder.decode({ data, timestamp, hidden: timestamp < target }));
      await decoder.flush();
      expect([...frames]).toEqual([[target, cleanOpenGop.frames.get(target)]]);
      expect(decoder.stats.decodedPictures).toBe(needed.size);
      expect(needed.size).toBeLessThan(target * 0.7);
      decoder.close();
    },
  );

  test('keeps a frame whole until it is closed, and its memory flat once they all are', async () => {
    let kept: VvcFrame | undefined;
    const decoder = new VvcDecoder({
      output: (frame) => (kept ? frame.close() : (kept = frame)),
      error: expect.unreachable,
    });
    decoder.configure({ baseUrl, threads: 1 });
    const memory = [];
    for (let round = 0; round < 12; round++) {
      for (const data of tools) decoder.decode({ data, timestamp: 0 });
      await decoder.flush();
      memory.push(decoder.stats.memoryBytes);
    }
    decoder.close();
    expect(memory[11]).toBe(memory[3]);
    expect(digestOf(kept!)).toBe([...cleanTools.frames.values()][0]);
    kept!.close();
    kept!.close();
    expect(kept!.planes).toEqual([]);
  });
});

describe('states', () => {
  test('counts chunks out of the queue one by one', async () => {
    const { decoder, feed } = startDecoder();
    const sizes: number[] = [];
    decoder.ondequeue = () => sizes.push(decoder.decodeQueueSize);
    feed(tools);
    expect(decoder.decodeQueueSize).toBe(17);
    await decoder.flush();
    decoder.close();
    expect(sizes).toEqual(range(0, 17).reverse());
  });

  test('reset drops the work in hand, and decoding can start again', async () => {
    const { decoder, frames, feed } = startDecoder({ threads: 2 });
    feed(openGop, 1000);
    const flushed = decoder.flush();
    await new Promise((resolve) => decoder.addEventListener('dequeue', resolve));
    decoder.reset();
    await expect(flushed).rejects.toMatchObject({ name: 'AbortError', code: 'invalid-call' });
    await expect(flushed).rejects.toBeInstanceOf(VvcError);
    expect([decoder.state, decoder.decodeQueueSize]).toEqual(['unconfigured', 0]);
    frames.clear();
    decoder.configure({ baseUrl, threads: 2 });
    feed(tools);
    await decoder.flush();
    decoder.close();
    expect([...frames]).toEqual([...cleanTools.frames]);
  });

  test('refuses wrong calls', () => {
    const refused = expect.objectContaining({ code: 'invalid-call' });
    const decoder = new VvcDecoder({ output() {}, error() {} });
    expect(() => decoder.decode({ data: [], timestamp: 0 })).toThrow(refused);
    for (const config of [{ threads: 0 }, { maxTemporalId: 7 }, { skip: 1.5 }])
      expect(() => decoder.configure(config)).toThrow(refused);
    decoder.close();
    expect(() => decoder.configure()).toThrow(refused);
  });

  test.each([
    [7680, 4320, true],
    [16_888, 2104, true],
    [17_008, 64, false],
    [8192, 8192, false],
    [50_000, 50_000, false],
  ])('says whether it supports %ix%i: %s', async (codedWidth, codedHeight, supported) => {
    const config = { codec: 'vvc1.1.L102', codedWidth, codedHeight };
    expect(await VvcDecoder.isConfigSupported(config)).toEqual({ supported, config });
  });

  test('refuses other profiles by name', async () => {
    const codecs = ['vvc1.1.L51.CQA', 'vvi1.33.L83', 'vvc1.34.L51', 'vvc1', 'vvc1.35.L51', 'hvc1.1.6.L93.B0'];
    const answers = await Promise.all(codecs.map((codec) => VvcDecoder.isConfigSupported({ codec })));
    expect(answers.map(({ supported }) => supported)).toEqual([true, true, true, true, false, false]);
    const { decoder, errors } = startDecoder({ codec: 'vvc1.35.L51' });
    await vi.waitUntil(() => decoder.state === 'closed');
    expect(errors).toMatchObject([{ code: 'unsupported-profile', message: expect.stringContaining('Main 16') }]);
  });

  test('names a core that cannot be loaded', async () => {
    const { decoder, errors } = startDecoder({ baseUrl: 'no-such-folder' });
    await vi.waitUntil(() => decoder.state === 'closed');
    expect(errors).toMatchObject([{ code: 'load-failed', message: expect.stringContaining('vvc-core.wasm') }]);
  });
});

describe('damage', () => {
  test.each(['mp4', 'mkv', 'ts'])('a whole %s file in one chunk is an error that says so', async (extension) => {
    const data = new Uint8Array(readFileSync(`examples/media/files/ffmpeg.${extension}`));
    const error = await new Promise((error) => {
      const decoder = new VvcDecoder({ output() {}, error });
      decoder.configure({ baseUrl });
      decoder.decode({ data, timestamp: 0 });
    });
    expect(error).toMatchObject({ code: 'invalid-bitstream', message: expect.stringMatching(/not VVC but (MP|Mat)/) });
  });

  const expectAllExact = (frames: Map<number, string>, clean: Map<number, string>) =>
    expect([...frames]).toEqual([...clean].filter(([timestamp]) => frames.has(timestamp)));

  test.each([1, 2])('in slice data is reported once, and ends at the next CRA, on %i threads', async (threads) => {
    const { frames, damage } = await decodeAll(withShortSlice(openGop, 1), { threads });
    expect(damage).toMatchObject([{ error: { code: 'invalid-bitstream' }, timestamp: 1 }]);
    expectAllExact(frames, cleanOpenGop.frames);
    const cra = openGop.findIndex((units, index) => index > 1 && hasType(NalType.CRA)(units));
    const afterCra = range(cra, openGop.length).filter((index) => !hasType(NalType.RASL)(openGop[index]));
    expect([...frames.keys()]).toEqual(expect.arrayContaining([0, ...afterCra]));
    expect(frames.has(1)).toBe(false);
  });

  test('ends at the recovery point of the next GDR', async () => {
    const { frames, damage } = await decodeAll(withShortSlice(gdr, 10));
    expect(damage).toHaveLength(1);
    expect([...frames.keys()]).toEqual([...range(0, 10), ...range(41, 80)]);
    expectAllExact(frames, cleanGdr.frames);
  });

  test('is fatal to a decoder that has no callback for it', async () => {
    const error = vi.fn();
    const decoder = new VvcDecoder({ output: (frame) => frame.close(), error });
    decoder.configure({ baseUrl, threads: 1 });
    for (const data of withShortSlice(tools, 0)) decoder.decode({ data, timestamp: 0 });
    await expect(decoder.flush()).rejects.toMatchObject({ code: 'invalid-bitstream' });
    expect([decoder.state, error.mock.calls.length]).toEqual(['closed', 1]);
  });

  test('in a hash shows only when verifying', async () => {
    const wrongHash = edited(
      tools,
      3,
      (type) => type === NalType.SUFFIX_SEI,
      (unit) => unit.with(10, unit[10] ^ 0x10),
    );
    expect((await decodeAll(wrongHash)).damage).toEqual([]);
    expect((await decodeAll(wrongHash, { verify: true })).damage).toMatchObject([
      { error: { code: 'hash-mismatch' }, timestamp: 3 },
    ]);
  });
});
