// npm run bench -- [SECTION...] [FILE...] [--repeats N] [--pictures N] [--threads N]... [--peer COMMAND]... [--against COMMIT]...
// In COMMAND, {file} stands for the stream and {threads} for the number of threads. Files alone mean `speed` on them.
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { browserBuilds } from './browser-builds.js';
import { browserSpeed } from './browser-speed.js';
import { decryption } from './decryption.js';
import { heldRate, heldRateIsolated, overload } from './frame-rates.js';
import { frames } from './frames.js';
import { growth } from './growth.js';
import { lessDetail } from './less-detail.js';
import { liveDelay } from './live-delay.js';
import { memory } from './memory.js';
import { packaging } from './packaging.js';
import { firstFrame, fourPlayers, playback } from './playback.js';
import { scaling } from './scaling.js';
import { loadClips, loadStreams, type Settings, type Stream } from './settings.js';
import { sizes } from './sizes.js';
import { smooth } from './smooth.js';
import { speed } from './speed.js';
import { stages } from './stages.js';
import { taskGraph } from './task-graph.js';
import { TWIN_PARTS, twins } from './twins.js';

const SECTIONS: Record<string, (settings: Settings) => Promise<void>> = {
  speed,
  growth,
  stages,
  graph: taskGraph,
  scaling,
  sizes,
  chromium: browserSpeed('chromium'),
  firefox: browserSpeed('firefox'),
  'chromium-against': browserBuilds('chromium'),
  'firefox-against': browserBuilds('firefox'),
  memory,
  'first-frame': firstFrame,
  playback,
  'four-players': fourPlayers,
  rate: heldRate,
  'rate-isolated': heldRateIsolated,
  overload,
  smooth,
  'less-detail': lessDetail,
  live: liveDelay,
  frames,
  packaging,
  decryption,
  twins,
};
/** Parts of a section can be asked for too. */
const RUNNABLE = { ...SECTIONS, ...TWIN_PARTS };

const { values, positionals } = parseArgs({
  options: {
    repeats: { type: 'string', default: '5' },
    pictures: { type: 'string', default: 'Infinity' },
    threads: { type: 'string', multiple: true, default: ['1', '2'] },
    against: { type: 'string', multiple: true, default: [] },
    peer: { type: 'string', multiple: true, default: [] },
  },
  allowPositionals: true,
});
const [repeats, pictures] = [values.repeats, values.pictures].map(Number);
const threads = values.threads.map(Number);
const sections = positionals.filter((name) => Object.hasOwn(RUNNABLE, name));
// npm runs a script in the project's folder, and says where it was called from.
const files = positionals
  .filter((name) => !sections.includes(name))
  .map((file) => resolve(process.env.INIT_CWD ?? '', file));
if (!files.every(existsSync) || ![repeats, pictures, ...threads].every((count) => count >= 1)) {
  console.error(
    `Usage: npm run bench -- [${Object.keys(RUNNABLE).join('|')}]... [FILE...] [--repeats N] [--pictures N] [--threads N] [--peer COMMAND] [--against COMMIT]`,
  );
  process.exit(2);
}

let streams: Stream[] | undefined;
const settings: Settings = {
  streams: () => (streams ??= loadStreams(pictures)),
  clips: () => loadClips(files, settings.streams),
  repeats,
  threads,
  peers: values.peer,
  against: values.against,
};
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`);
console.log(`Each figure is the median of ${repeats} interleaved rounds, with its range.`);
if (!sections.length) sections.push(...(files.length ? ['speed'] : Object.keys(SECTIONS)));
for (const name of sections) await RUNNABLE[name](settings);
