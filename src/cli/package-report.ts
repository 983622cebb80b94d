import { join } from 'node:path';
import { averageBitRate, peakBitRate } from '../analysis/bit-rate.js';
import type { Obstacle } from '../analysis/ladder.js';
import { showFrameRate } from '../packaging/inputs/frame-rate.js';
import { type Presentation, sharedTargetDuration, videoRangeOf } from '../packaging/manifests/presentation.js';
import type { Switch } from '../packaging/switch-judge.js';
import type { WrittenTrack } from '../packaging/track-writer.js';
import type { PictureTrack } from '../packaging/types.js';
import { describeSwitch } from './switch-report.js';
import { printable, table } from './table.js';

const KEY_NOTE = 'The .key files hold the keys in the clear, for HLS. Serve them only to those who may watch.';

/** The options of VVenC's vvencFFapp that remove each kind of obstacle, given the size of the largest rendition. */
function remedies(largest: string): Record<Obstacle['kind'], string[]> {
  const constrained = '--DecodingRefreshType cra_cre';
  const sameStructure = ['the same --IntraPeriod and --GOPSize'];
  return {
    alignment: sameStructure,
    references: sameStructure,
    sps: [constrained, `--MaxPicSize ${largest}`, 'the same --preset'],
    ratio: ['--DecodingRefreshType idr, unless players can be kept from so large a step'],
    gdr: [constrained],
    aps: [constrained],
    collocated: [constrained],
    tool: [constrained],
  };
}

function trackTable(presentation: Presentation): string {
  const { pictures, iFrames, sounds, subtitles, thumbnails } = presentation;
  const target = sharedTargetDuration(presentation);
  const kilobits = (rate: number) => (rate / 1000).toFixed(1);
  const row = ({ id, track, segments }: WrittenTrack, codec: string, format: string, hasPeak = true) => {
    const rates = [hasPeak ? kilobits(peakBitRate(segments, target)) : '', kilobits(averageBitRate(segments))];
    return [id, printable(track.source), codec, format, segments.length, ...rates];
  };
  const pictureRow = (written: WrittenTrack<PictureTrack>, isWhole: boolean) => {
    const format = written.track.format();
    const kind = isWhole ? `${showFrameRate(written.track.frameRate)} fps` : 'I-frames';
    return row(written, format.codec, `${format.width}x${format.height} ${kind} ${videoRangeOf(format)}`, isWhole);
  };
  return table([
    ['Track', 'From', 'Codec', 'Format', 'Segments', 'Peak kb/s', 'Average kb/s'],
    ...pictures.map((written) => pictureRow(written, true)),
    ...iFrames.map((written) => pictureRow(written, false)),
    ...sounds.map((written) => {
      const { codec, timescale, channels, language } = written.track;
      return row(written, codec, `${timescale} Hz ${channels} ch ${language}`);
    }),
    ...subtitles.map(({ id, source, language }) => [id, printable(source), 'WebVTT', language, 1, '', '']),
    ...(thumbnails ? [['thumbnails', '', 'PNG', `${thumbnails.width}x${thumbnails.height}`, '', '', '']] : []),
  ]);
}

function switchLines({ pictures }: Presentation, switches: Switch[]): string[] {
  const idOf = (track: PictureTrack) => pictures.find((written) => written.track === track)!.id;
  // A film of one segment has nowhere to switch.
  const judged = switches.filter(({ points, obstacles }) => points || obstacles.length);
  const largest = (side: 'width' | 'height') => Math.max(...switches.map(({ from }) => from.format()[side]));
  const options = remedies(`${largest('width')}x${largest('height')}`);
  const advice = new Set(judged.flatMap(({ obstacles }) => obstacles.flatMap(({ kind }) => options[kind])));
  return [
    ...judged.map((each) => describeSwitch(idOf(each.from), idOf(each.to), each)),
    ...(advice.size ? [`To mend that, encode every rendition with vvencFFapp and ${[...advice].join(', ')}.`] : []),
  ];
}

/** What `package` prints at its end. */
export function packageReport(ladder: Presentation & { switches: Switch[] }, folder: string): string {
  const manifests = ['master.m3u8', 'master.mpd'].map((name) => printable(join(folder, name))).join(' and ');
  const paragraphs = [
    trackTable(ladder),
    switchLines(ladder, ladder.switches).join('\n'),
    `Wrote ${manifests}: ${ladder.duration.toFixed(3)} s.`,
    ladder.pictures[0].encryptor && KEY_NOTE,
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
