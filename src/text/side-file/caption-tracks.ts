import type { CaptionHost, CueSink } from '../caption-host.js';
import type { CaptionedPicture } from '../caption-reader.js';
import type { TextOutput } from '../text-output.js';
import { CaptionRun } from './caption-run.js';
import { addTrack, oldestNeededTime } from './element-track.js';

/** Turns caption data into cues, in a track for each channel that shows anything. */
export class CaptionTracks {
  private readonly tracks = new Map<string, CueSink>();
  /** In order of time, with gaps between them. */
  private runs: CaptionRun[] = [];

  constructor(
    private readonly output: TextOutput,
    private readonly host?: CaptionHost,
  ) {
    output.signal.addEventListener('abort', () => this.forget(Infinity));
  }

  /** Takes pictures in output order, from anywhere in the stream. */
  push(pictures: readonly CaptionedPicture[]): void {
    for (const picture of pictures) {
      const index = this.runFor(picture.start);
      const [run, next] = this.runs.slice(index, index + 2);
      run.push(picture);
      const meetsNext = next && next.start < run.end + (picture.end - picture.start) / 2;
      if (meetsNext) run.absorb(this.runs.splice(index + 1, 1)[0]);
    }
    for (const run of this.runs) run.extendCues();
    this.forget(oldestNeededTime(this.output.video));
  }

  private runFor(time: number): number {
    const index = this.runs.findLastIndex(({ start }) => start <= time);
    if (this.runs[index]?.reaches(time)) return index;
    this.runs.splice(index + 1, 0, new CaptionRun(time, this.trackFor, this.host?.services?.()));
    return index + 1;
  }

  private forget(time: number): void {
    for (const run of this.runs) run.forget(time);
    this.runs = this.runs.filter(({ end }) => end > time);
  }

  private readonly trackFor = (channel: string): CueSink => {
    const { tracks, host, output } = this;
    if (!tracks.has(channel)) {
      tracks.set(channel, host?.trackFor?.(channel) ?? addTrack(output, { kind: 'captions', label: channel }));
    }
    return tracks.get(channel)!;
  };
}
