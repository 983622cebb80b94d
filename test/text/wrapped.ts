// The test picture with text beside it.
import type { VideoSample } from '../../src/containers/types.js';
import type { CcPair } from '../../src/text/caption-data.js';
import { demux, framesOf, join, realWorld, startOf } from '../containers/support/demux.js';
import { pat, pes, pmt, VIDEO_PID, videoPackets } from '../containers/support/transport-stream.js';
import { ccMessage, seiUnit } from './streams.js';

const ID3_PID = 0x102;

/** The samples of extras/captions, with the first picture at time 0. */
export const captioned = (() => {
  const { video } = demux(join(...[0, 1, 2, 3].map((i) => realWorld(`extras/captions/v${i}.ts`))));
  const start = startOf(video);
  return video.map((sample) => ({
    ...sample,
    presentationTime: sample.presentationTime - start,
    decodeTime: sample.decodeTime - start,
  }));
})();

/** Adds caption data to some frames, by their numbers. */
export function withCaptions(samples: VideoSample[], script: Record<number, readonly CcPair[]>): VideoSample[] {
  const frames = framesOf(samples, startOf(samples));
  return samples.map((sample, i) => {
    const pairs = script[frames[i]];
    const slice = sample.nalUnits.findIndex((nalUnit) => nalUnit[1] >> 3 < 12);
    const nalUnits = [...sample.nalUnits];
    if (pairs) nalUnits.splice(slice, 0, seiUnit(ccMessage(pairs)));
    return { ...sample, nalUnits };
  });
}

/** Numbers the packets of each PID in turn, which the writers leave undone between PES packets. */
function counted(stream: Uint8Array): Uint8Array {
  const counters = new Map<number, number>();
  for (let at = 0; at < stream.length; at += 188) {
    const pid = ((stream[at + 1] & 31) << 8) | stream[at + 2];
    const counter = counters.get(pid) ?? 0;
    stream[at + 3] = (stream[at + 3] & 0xf0) | (counter & 15);
    counters.set(pid, counter + 1);
  }
  return stream;
}

/** A transport stream whose clock is `clock` at time 0. Each tag lies before the first picture that is decoded after it. */
export function withId3(samples: VideoSample[], tags: [time: number, ...parts: Uint8Array[]][], clock = 10) {
  const tables = join(
    pat([1, 0x20]),
    pmt(0x20, [
      [0x33, VIDEO_PID],
      [0x15, ID3_PID],
    ]),
  );
  const packets = samples.flatMap((sample) => [
    ...tags
      .filter(([time]) => sample === samples.find(({ decodeTime }) => decodeTime >= time - 1e-6))
      .flatMap(([time, ...parts]) =>
        parts.map((part, i) => pes(ID3_PID, part, ...(i ? [] : [clock + time, clock + time]))),
      ),
    videoPackets([sample], clock),
  ]);
  return counted(join(tables, ...packets));
}
