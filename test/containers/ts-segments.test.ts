import { expect, test } from 'vitest';
import { TsSegmentDemuxer } from '../../src/containers/mpeg-ts/segment-demuxer.js';
import { byKind, demux, join, openGop, realWorld, slicesOf, upTo } from './support/demux.js';
import { packetsOf, pat, pes, pmt, VIDEO_PID, videoPackets } from './support/transport-stream.js';

const segmentsOf = (name: string) => upTo(4).map((n) => realWorld(`cuts/${name}/v${n}.ts`));

/** Reads segments in order. A picture that comes again takes the place of its first part. */
function readAll(segments: Uint8Array[]) {
  const demuxer = new TsSegmentDemuxer();
  const tails: Uint8Array[] = [];
  const { video, ...others } = byKind(
    segments.flatMap((bytes) => {
      const { items, tail } = demuxer.demux(bytes, { tail: tails.at(-1) }, {})!;
      tails.push(tail!);
      return items;
    }),
  );
  return { ...others, tails, video: video.filter(({ decodeTime }, i) => decodeTime !== video[i + 1]?.decodeTime) };
}

test.each(['cut-anywhere', 'tables-once', 'aac-pce'])('the segments of %s hold what the whole stream does', (name) => {
  const whole = demux(join(...segmentsOf(name)));
  const { video, audio, tracks, damage } = readAll(segmentsOf(name));
  expect([slicesOf(video), damage]).toEqual([slicesOf(whole.video), []]);
  expect(audio.map(({ data }) => data)).toEqual(whole.audio.map(({ data }) => data));
  expect(tracks.at(-1)!.audio).toEqual(whole.tracks[0].audio);
});

test('a segment without tables can be the first that is read', () => {
  const { video, audio } = readAll(segmentsOf('tables-once').slice(2));
  expect([video.length, audio.length > 0]).toEqual([128, true]);
});

test('sound that breaks off inside a packet is not carried from segment to segment for ever', () => {
  const tables = join(
    pat([1, 0x20]),
    pmt(0x20, [
      [0x33, VIDEO_PID],
      [0x0f, 0x101],
    ]),
  );
  const [brokenOff] = packetsOf(pes(0x101, new Uint8Array(1000), 10, 10));
  const film = (turn: number) => videoPackets(openGop, 10 + 9 * turn);
  const { tails, video } = readAll([join(tables, brokenOff, film(0)), ...upTo(5, 1).map(film)]);
  expect(video).toHaveLength(6 * 256);
  expect(tails.at(-1)!.length).toBeLessThan(2000);
});
