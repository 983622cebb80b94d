import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LiveDemuxer } from '../../src/containers/live/live-demuxer.js';
import { lookAhead } from '../../src/containers/live/look-ahead.js';
import { arrivalsOf } from '../../src/containers/live/reconnect.js';
import { DEFAULT_RETRY_POLICY } from '../../src/containers/sources/back-off.js';
import type { Demuxed } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { byKind, demux, framesOf, join, media, slicesOf, upTo } from './support/demux.js';
import { LIVE_FORMATS, liveWriter, type LiveFormat } from './support/live-writers.js';

const GDR = demux(media('raw/gdr.266'), { frameRate: 30 }).video;

async function* chunksOf(...chunks: (Uint8Array | Error)[]) {
  for (const chunk of chunks) {
    if (chunk instanceof Error) throw chunk;
    yield chunk;
  }
}

/** The bytes of each picture of the GDR stream, with its time changed by `retime`. */
function sent(format: LiveFormat, retime = (time: number) => 500 + time) {
  const { header, write } = liveWriter(format);
  const timed = GDR.map((it) => ({
    ...it,
    presentationTime: retime(it.decodeTime),
    decodeTime: retime(it.decodeTime),
  }));
  return { header, pictures: timed.map((picture) => write(picture)) };
}

function receiver(format: LiveFormat) {
  const items: Demuxed[] = [];
  const demuxer = new LiveDemuxer(format, (item) => items.push(item), { frameRate: 30, mayBeFile: true });
  return {
    demuxer,
    found: () => byKind(items),
    starts: () => items.flatMap((it) => (it.kind === 'edit' ? it.start : [])),
  };
}

describe.each(LIVE_FORMATS)('%s', (format) => {
  const { header, pictures } = sent(format);

  test('is told by its content from any byte, and joined at the next GDR picture, which is time 0', async () => {
    const skipped = fc.nat(join(...pictures.slice(1, 15)).length);
    const property = fc.asyncProperty(skipped, async (count) => {
      const rest = join(...pictures.slice(1, 70)).subarray(count);
      const ahead = await lookAhead(chunksOf(join(format === 'mp4' ? header : [], rest)));
      expect(ahead.format).toBe(format);
      const { demuxer, found } = receiver(format);
      for await (const chunk of ahead.chunks) demuxer.push(chunk);
      demuxer.end();
      expect(slicesOf(found().video)).toEqual(slicesOf(GDR.slice(32, 70)));
      expect(framesOf(found().video)).toEqual(upTo(38));
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test('holds back no more than it must, and knows the time of the newest picture', () => {
    const { demuxer, found } = receiver(format);
    demuxer.push(join(header, ...pictures.slice(0, 20)));
    for (let index = 20; index < 190; index++) {
      demuxer.push(pictures[index]);
      expect(index + 1 - found().video.length).toBe(format === 'mpeg-ts' ? 2 : 1);
      expect(30 * demuxer.newest).toBeCloseTo(index, 0);
    }
  });

  test('starts a part after a cut, with no new header, and after a while ignored', () => {
    const { demuxer, found, starts } = receiver(format);
    demuxer.push(join(header, ...pictures.slice(0, 20)).subarray(0, -50));
    demuxer.interrupt();
    demuxer.push(join(...pictures.slice(50, 80)).subarray(50));
    demuxer.isIgnored = true;
    demuxer.push(join(...pictures.slice(80, 140)));
    demuxer.isIgnored = false;
    demuxer.push(join(...pictures.slice(140)));
    const { video } = found();
    const firsts = starts().map((start) => video.find(({ decodeTime }) => decodeTime > start - 1e-6)!);
    expect(slicesOf(firsts)).toEqual(slicesOf([GDR[0], GDR[64], GDR[160]]));
    const steps = video.slice(1).map(({ decodeTime }, i) => decodeTime - video[i].decodeTime);
    expect(steps.filter((step) => Math.abs(step - 1 / 30) > 0.002).map((step) => step.toFixed(1))).toEqual([
      '0.4',
      '0.4',
    ]);
  });

  test('knows a file that is sent again from a stream that goes on', () => {
    const { demuxer } = receiver(format);
    const connect = (from: number) => (
      demuxer.push(join(header, ...pictures.slice(from, from + 40))),
      demuxer.isRepeat
    );
    expect([connect(0), (demuxer.end(), connect(64)), (demuxer.end(), connect(64))]).toEqual([false, false, true]);
  });

  test.each(format === 'annex-b' ? [] : [-400, 3000])('runs on when the clock jumps by %d s', (jump) => {
    const { header, pictures } = sent(format, (time) => 500 + time + (time > 2.5 ? jump : 0));
    const { demuxer, found } = receiver(format);
    for (const bytes of [header, ...pictures]) demuxer.push(bytes);
    demuxer.end();
    expect(framesOf(found().video)).toEqual(upTo(GDR.length));
    expect(found().warnings).toEqual(['clock-jump']);
  });
});

test('plain MP4 cannot be played as it comes, and what was looked at is not lost', async () => {
  const file = media('files/gpac.mp4');
  const { format, chunks } = await lookAhead(chunksOf(file.subarray(0, 3000), file.subarray(3000)));
  expect(format).toBeUndefined();
  expect((await chunks.next()).value).toHaveLength(file.length);
});

describe('reconnecting', () => {
  const cut = new VvcError('load-failed', 'cut');
  const byte = Uint8Array.of(1);
  const policy = { ...DEFAULT_RETRY_POLICY, firstDelay: 0.1 };

  async function run(first: (Uint8Array | Error)[], later: (Uint8Array | Error)[][]) {
    const arrivals = [];
    let tries = 0;
    const feed = { chunks: chunksOf(...first), reconnect: () => chunksOf(...(later[tries++] ?? [cut])) };
    for await (const arrival of arrivalsOf(feed, new AbortController().signal, policy)) arrivals.push(arrival);
    return { arrivals, tries };
  }

  test('a stream that was cut is tried for as long as it takes', async () => {
    const { arrivals } = await run([byte, cut], [...Array(20).fill([cut]), [byte]]);
    expect(arrivals).toEqual([byte, cut, byte, 'end']);
  });

  test('one that its sender ended is over after the last retry', async () => {
    expect(await run([byte], [])).toEqual({ arrivals: [byte, 'end'], tries: policy.retries });
  });
});
