// npm run bench -- [SECTION...] [--repeats N] [--pictures N] [--peer COMMAND]...
// In COMMAND, {file} stands for the stream and {threads} for the number of threads.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { browserSpeed } from './browser-speed.js';
import { heldRate, heldRateIsolated, overload } from './frame-rates.js';
import { growth } from './growth.js';
import { firstFrame, fourPlayers, playback } from './playback.js';
import { loadStreams, type Settings, type Stream } from './settings.js';
import { sizes } from './sizes.js';
import { speed } from './speed.js';
import { stages } from './stages.js';
import { taskGraph } from './task-graph.js';

const SECTIONS: Record<string, (settings: Settings) => Promise<void>> = {
  speed,
  growth,
  stages,
  graph: taskGraph,
  sizes,
  chromium: browserSpeed('chromium'),
  firefox: browserSpeed('firefox'),
  'first-frame': firstFrame,
  playback,
  'four-players': fourPlayers,
  rate: heldRate,
  'rate-isolated': heldRateIsolated,
  overload,
};

const { values, positionals } = parseArgs({
  options: {
    repeats: { type: 'string', default: '3' },
    pictures: { type: 'string', default: 'Infinity' },
    peer: { type: 'string', multiple: true, default: [] },
  },
  allowPositionals: true,
});
const [repeats, pictures] = [values.repeats, values.pictures].map(Number);
if (!positionals.every((name) => Object.hasOwn(SECTIONS, name)) || !(repeats >= 1 && pictures >= 1)) {
  console.error(
    `Usage: npm run bench -- [${Object.keys(SECTIONS).join('|')}]... [--repeats N] [--pictures N] [--peer COMMAND]`,
  );
  process.exit(2);
}

let streams: Stream[] | undefined;
const settings = { streams: () => (streams ??= loadStreams(pictures)), repeats, peers: values.peer };
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`);
console.log(`Each figure is the median of ${repeats} interleaved rounds, with its range.`);
for (const name of positionals.length ? positionals : Object.keys(SECTIONS)) await SECTIONS[name](settings);
