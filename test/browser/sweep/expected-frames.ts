import { createReadStream } from 'node:fs';
import { demuxStream } from '../../../src/containers/demux-stream.js';
import { Sequence } from '../../../src/sequence/sequence.js';

/** A frame as `frames$` and the decoder both describe it. */
export const describeFrame = ({ poc, layerId, width, height }: any) => `${poc}/${layerId} ${width}x${height}`;

/** The frames that `vvc-player decode` outputs, in its order. The headers alone decide that, so nothing is decoded. */
export async function expectedFrames(path: string): Promise<string[]> {
  const sequence = new Sequence();
  const frames: string[] = [];
  const take = (steps: ReturnType<typeof sequence.flush>) => {
    for (const step of steps) {
      if (step.kind !== 'output') continue;
      const height = step.crop.height * (step.bottomFieldId === undefined ? 1 : 2);
      frames.push(describeFrame({ ...step, width: step.crop.width, height }));
    }
  };
  for await (const batch of demuxStream(createReadStream(path))) {
    for (const item of batch) if (item.kind === 'video') take(sequence.push(item.sample.nalUnits, undefined));
  }
  take(sequence.flush());
  return frames;
}
