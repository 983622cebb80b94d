// The sweep has to fix the sub-layers, since no machine keeps up with all its streams. On virtual time one does, so here
// they are played with default scheduling, and must give the same frames.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSamples } from '../../src/mse/sample-reader.js';
import { collect, openFile } from '../containers/support/demux.js';
import { TestStore } from '../mse/samples.js';
import { startPlayback } from '../pipeline/support/playback.js';
import { hasPublicStreams, publicStreams } from '../support/public-streams.js';

const read = (name: string) => readFileSync(join(publicStreams('conformance'), name));
const files: string[] = hasPublicStreams() ? JSON.parse(`${read('index.json')}`).map(({ file }) => file) : [];

test.skipIf(!files.length).each(files.length ? files : ['a public stream'])(
  'default scheduling shows every frame of %s',
  async (name) => {
    const file = await openFile(read(name));
    const samples = readSamples((await collect(file.read())).items);
    const end = Math.max(...samples.map(({ presentationTime, duration }) => presentationTime + duration));
    const timesShown = async (maxTemporalId?: number) => {
      const store = new TestStore();
      store.append(samples, { timestampOffset: 0, appendWindowStart: 0, appendWindowEnd: Infinity });
      const { element, outlet, playToEnd, subscription } = startPlayback(store, 30 * end);
      const times: number[] = [];
      outlet.frames$.subscribe(({ time }) => times.push(time));
      outlet.output.setLayers({ maxTemporalId });
      element.playbackRate = 50 * Math.min(...samples.map(({ duration }) => duration));
      await playToEnd();
      subscription.unsubscribe();
      return times;
    };
    const all = await timesShown(6);
    expect(all.length).toBeGreaterThan(0);
    expect(await timesShown()).toEqual(all);
  },
);
