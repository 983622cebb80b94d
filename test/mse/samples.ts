import { readFileSync } from 'node:fs';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import type { StoredSample } from '../../src/mse/sample-group.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';
import { SampleStore, type Placement } from '../../src/mse/sample-store.js';

const read = (name: string) => readFileSync(new URL(`../../examples/media/${name}`, import.meta.url));

/** The samples of one segment of a rendition, such as `arc/360p`. */
export function segment(rendition: string, number: number): ReadSample[] {
  const items: Demuxed[] = [];
  const demuxer = new Mp4Demuxer((item) => items.push(item));
  for (const name of ['init.mp4', `${number}.m4s`]) demuxer.push(read(`${rendition}-${name}`));
  return readSamples(items);
}

export const timeOf = (frame: number) => frame / 30;
export const frameAt = (time: number) => Math.round(time * 30);
export const frameOf = (sample: StoredSample | undefined) => sample && frameAt(sample.time);

/** A store that is filled from the example media. */
export class TestStore extends SampleStore {
  put(rendition: string, numbers: number[], placement: Partial<Placement> = {}): this {
    const whole = { timestampOffset: 0, appendWindowStart: 0, appendWindowEnd: Infinity, ...placement };
    for (const number of numbers) this.append(segment(rendition, number), whole);
    return this;
  }

  at(frame: number): StoredSample {
    return this.sampleAt(timeOf(frame))!;
  }
}
