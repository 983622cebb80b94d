import { COMMAND, lastLine } from '../support/command.js';
import { succeed, timeFfmpeg, timeOurs, timePeer } from './commands.js';
import { buildCommit, findFfmpeg } from './peers.js';
import { interleaved, median, printTable, ratios, spread } from './report.js';
import type { Clip, Settings } from './settings.js';

interface Timing {
  seconds: number;
  megabytes?: number;
}

interface Contender {
  name: string;
  threads: number;
  time(path: string, threads: number): Promise<Timing>;
}

/** How many times the rounds are run again while the machine's drift gives a gain that cannot be. */
const MAX_RERUNS = 2;

/** This build comes first. */
async function contendersOf({ peers, against, threads: threadCounts }: Settings): Promise<Contender[]> {
  const ffmpeg = await findFfmpeg();
  const decoders: Omit<Contender, 'threads'>[] = [{ name: 'vvc-player', time: timeOurs }];
  for (const commit of against) {
    const command = await buildCommit(commit);
    decoders.push({ name: commit, time: (path, threads) => timeOurs(path, threads, command) });
  }
  decoders.push({ name: ffmpeg.name, time: (path, threads) => timeFfmpeg(ffmpeg.program, path, threads) });
  for (const name of peers) decoders.push({ name, time: (path, threads) => timePeer(name, path, threads) });
  const takesThreads = (name: string) => !peers.includes(name) || name.includes('{threads}');
  return threadCounts.flatMap((threads) =>
    decoders.filter(({ name }) => threads === 1 || takesThreads(name)).map((decoder) => ({ ...decoder, threads })),
  );
}

/** Decodes a clip once, checks its digest if it has one, and counts its pictures. */
async function check({ name, path, md5 }: Clip): Promise<number> {
  const { stdout } = await succeed(process.execPath, [COMMAND, 'decode', path, '--frame-md5', '--md5']);
  if (md5 && lastLine(stdout) !== md5) throw new Error(`${name} does not decode to its digest`);
  return stdout.trim().split('\n').length - 1;
}

/** Prints the figures of one clip, and gives this build's lead over each contender at the same number of threads. */
async function measure(clip: Clip, contenders: Contender[], repeats: number): Promise<number[]> {
  const pictures = await check(clip);
  const timings: Timing[][] = contenders.map(() => []);
  const ratesOf = (index: number) => timings[index].map(({ seconds }) => pictures / seconds);
  const indexOf = (name: string, threads: number) =>
    contenders.findIndex((it) => it.name === name && it.threads === threads);
  const gainsOf = ({ name, threads }: Contender, i: number) =>
    threads > 1 && indexOf(name, 1) >= 0 ? ratios(ratesOf(i), ratesOf(indexOf(name, 1))) : undefined;
  const isImpossible = (contender: Contender, i: number) => median(gainsOf(contender, i) ?? [0]) > contender.threads;
  const turns = contenders.map(
    ({ time, threads }) =>
      () =>
        time(clip.path, threads),
  );
  for (let run = 0; !run || (run <= MAX_RERUNS && contenders.some(isImpossible)); run++) {
    (await interleaved(repeats, turns)).forEach((rounds, i) => timings[i].push(...rounds));
  }

  const leads = contenders.map(({ threads }, i) => ratios(ratesOf(indexOf(contenders[0].name, threads)), ratesOf(i)));
  printTable(
    `Speed: ${clip.name}, ${pictures} pictures, ${timings[0].length} rounds${clip.md5 ? ', digest checked' : ''}`,
    [
      ['Decoder', 'Threads', 'Pictures a second', 'Our lead', 'Against its own one thread', 'Peak MB'],
      ...contenders.map((contender, i) => {
        const gains = gainsOf(contender, i);
        const peaks = timings[i].flatMap(({ megabytes }) => megabytes ?? []);
        return [
          contender.name,
          `${contender.threads}`,
          spread(ratesOf(i), 1),
          contender.name === contenders[0].name ? '' : spread(leads[i], 2),
          !gains ? '' : isImpossible(contender, i) ? 'too noisy' : spread(gains, 2),
          peaks.length ? spread(peaks, 0) : '',
        ];
      }),
    ],
  );
  return leads.map(median);
}

/** Pictures a second of whole processes: ours, other commits of ours, native FFmpeg and any peers. */
export async function speed(settings: Settings): Promise<void> {
  const contenders = await contendersOf(settings);
  const leadsBySet = new Map<string, number[][]>();
  for (const clip of settings.clips()) {
    leadsBySet.set(clip.set, [...(leadsBySet.get(clip.set) ?? []), await measure(clip, contenders, settings.repeats)]);
  }
  const geometricMean = (values: number[]) => values.reduce((product, value) => product * value) ** (1 / values.length);
  printTable('Our lead, as a geometric mean', [
    ['Over', 'Threads', ...leadsBySet.keys()],
    ...contenders.flatMap(({ name, threads }, i) => {
      const means = [...leadsBySet.values()].map((leads) => geometricMean(leads.map((lead) => lead[i])).toFixed(2));
      return name === contenders[0].name ? [] : [[name, `${threads}`, ...means]];
    }),
  ]);
}
