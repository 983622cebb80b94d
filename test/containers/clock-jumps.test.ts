import { describe, expect, test } from 'vitest';
import { openMediaFile } from '../../src/containers/media-file.js';
import { Timeline } from '../../src/containers/timeline/timeline.js';
import type { Demuxed } from '../../src/containers/types.js';
import { countedSource } from './support/counted-source.js';
import { byKind, demux, framesOf, join, media, openGop, upTo } from './support/demux.js';
import { videoPackets, vvcTables } from './support/transport-stream.js';

describe('a jump of the clock', () => {
  const good = demux(media('files/ffmpeg.ts'));
  const SOUND_FRAME = good.audio[0].duration;

  /** The file's samples in order of time, with those from a time on moved. */
  function joined(from: number, jump: number, change: (item: any) => Demuxed | [] = (item) => item) {
    const timeOf = ({ sample }: any) => sample.decodeTime ?? sample.presentationTime + 0.4;
    const items: Demuxed[] = [];
    const timeline = new Timeline((item) => items.push(item), { joinsGaps: true });
    const samples = good.items.filter((item) => 'sample' in item).sort((a, b) => timeOf(a) - timeOf(b));
    samples.flatMap(change).forEach(({ kind, sample }: any, position) => {
      const shift = (sample.decodeTime ?? sample.presentationTime) >= from ? jump : 0;
      const times = { presentationTime: sample.presentationTime + shift, decodeTime: sample.decodeTime + shift - 0.2 };
      timeline.push({ kind, sample: { ...sample, ...times, position } });
    });
    timeline.flush();
    return byKind(items);
  }

  test.each([-500, -2, 2.5, 7, 9000])('by %d s leaves the sound in step', (jump) => {
    const { video, audio, warnings } = joined(3.7, jump);
    expect([framesOf(video), warnings]).toEqual([framesOf(good.video), ['clock-jump']]);
    expect(audio).toHaveLength(good.audio.length);
    audio.forEach((sample, i) => expect(sample.presentationTime).toBeCloseTo(good.audio[i].presentationTime, 3));
  });

  test('of less than a second is joined where the stream flags it', () => {
    const flag = (item: any) =>
      item.sample === good.video[100] ? { ...item, sample: { ...item.sample, isDiscontinuous: true } } : item;
    expect(framesOf(joined(good.video[100].decodeTime, 0.5, flag).video)).toEqual(framesOf(good.video));
  });

  test('is not seen where only pictures are lost, and the sound runs on', () => {
    const lost = new Set(good.video.slice(64, 192));
    const { video, audio, warnings } = joined(0, 0, (item) => (lost.has(item.sample) ? [] : item));
    expect([framesOf(video), warnings]).toEqual([framesOf(good.video.filter((sample) => !lost.has(sample))), []]);
    expect(audio.length * SOUND_FRAME).toBeCloseTo(256 / 30, 1);
  });

  test.each([[[0, -300, 200]], [[0, 5000, 5000, 20]], [[0, 60]], [[0, -20]]])(
    'in a long file is found without reading it all: offsets %j',
    async (offsets) => {
      const LOOPS = 144;
      const LOOP = 256 / 30;
      const loops = upTo(LOOPS).map((loop) => {
        const offset = offsets[Math.min(Math.floor(((loop + 5) * offsets.length) / LOOPS), offsets.length - 1)];
        return videoPackets(openGop, 1000 + loop * LOOP + offset);
      });
      const bytes = join(vvcTables, ...loops);
      const { source, counts } = countedSource(bytes);
      const file = await openMediaFile(source);
      expect(file.duration).toBeCloseTo(LOOPS * LOOP, 2);
      expect(counts.bytes).toBeLessThan(bytes.length / 4);
      for (const loop of [130, 3, 70]) {
        for await (const batch of file.read(loop * LOOP + 170 / 30)) {
          expect(framesOf(byKind(batch).video, loop * LOOP).slice(0, 40)).toEqual(framesOf(openGop.slice(128, 168)));
          break;
        }
      }
    },
  );
});
