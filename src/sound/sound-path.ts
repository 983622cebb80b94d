import { describedFrames, soundingTime } from '../containers/audio/frames.js';
import { audioTrack } from '../containers/audio/track.js';
import type { AudioSample, AudioTrack, Demuxed, Tracks } from '../containers/types.js';
import type { Warning } from '../warnings.js';
import { GapFiller, silenceFor, type PictureTimes } from './gap-filler.js';
import { addToRuns, type SoundRun } from './runs.js';
import { SoundWorker } from './sound-worker.js';
import { isPassedOn, unplayableSound, workerFor, type SoundWorkerName } from './support.js';

/** Browsers hold only some megabytes of sound, so it is appended in runs of at most this. */
const MAX_RUN_BYTES = 1 << 19;

export interface SoundPathOptions {
  warn(warning: Warning, time?: number): void;
  /** The folder of the side files, if it is not that of the script. */
  baseUrl(): string | URL | undefined;
  /** Ends the workers. */
  signal: AbortSignal;
}

function splitBySize({ track, samples }: SoundRun): SoundRun[] {
  const runs: SoundRun[] = [];
  let bytes = Infinity;
  for (const sample of samples) {
    if ((bytes += sample.data.length) > MAX_RUN_BYTES) {
      runs.push({ track, samples: [] });
      bytes = sample.data.length;
    }
    runs.at(-1)!.samples.push(sample);
  }
  return runs;
}

/** Takes a demuxer's items, and gives audio that the browser's MSE accepts, covering the time of every picture. */
export class SoundPath {
  /** As the container last announced it. */
  private track?: AudioTrack;
  private runs: SoundRun[] = [];
  private pictures: PictureTimes[] = [];
  private filler!: GapFiller;
  private readonly workers = new Map<SoundWorkerName, SoundWorker>();
  /** The latest take that had to wait for a worker, until it is done. */
  private converting?: Promise<unknown>;
  /** A track was left out, which explains the silence. */
  private hasWarned = false;

  constructor(private readonly options: SoundPathOptions) {
    this.restart();
  }

  /** A track to open a SourceBuffer with before there are samples. Runs may come in others. */
  get openingTrack(): AudioTrack {
    const track = this.track ?? audioTrack('');
    return isPassedOn(track) ? track : { ...silenceFor(track), leadIn: track.leadIn };
  }

  /** Forgets the samples so far. With `readsFrom`, what follows is one pass through a file that plays from there. */
  restart(readsFrom?: number): void {
    this.runs = [];
    this.pictures = [];
    this.filler = new GapFiller((warning, time) => this.hasWarned || this.options.warn(warning, time), readsFrom);
  }

  push(item: Demuxed): void {
    if (item.kind === 'tracks') {
      this.useTracks(item.tracks);
    } else if (item.kind === 'video') {
      const { presentationTime, decodeTime, duration } = item.sample;
      this.pictures.push({ presentationTime, decodeTime, duration });
    } else if (item.kind === 'audio' && this.track) {
      this.addSample(this.track, item.sample);
    }
  }

  /** Drops what was pushed since the last take, for lack of a SourceBuffer that takes sound. */
  discard(): void {
    const message = 'A sound track is left out: the stream began without one, and a browser cannot add it later.';
    if (this.runs.length) this.options.warn({ code: 'unplayable-track', message });
    this.restart();
  }

  /**
   * The audio for what was pushed since the last call. It is synchronous unless some must be decoded. Audio may be up
   * to `patience` seconds behind the last picture before it counts as missing.
   */
  take(patience: number): SoundRun[] | Promise<SoundRun[]> {
    const { filler, openingTrack } = this;
    const pictures = this.pictures.splice(0);
    const runs = this.runs.splice(0);
    const finish = (playable: SoundRun[]) =>
      filler
        .fill({ runs: playable, pictures, patience }, openingTrack)
        .flatMap(({ track, samples }) => splitBySize({ track: { ...track, leadIn: openingTrack.leadIn }, samples }));
    if (!this.converting && runs.every(({ track }) => isPassedOn(track))) return finish(runs);

    const converting: Promise<SoundRun[]> = this.convert(runs, this.converting).then((playable) => {
      if (this.converting === converting) this.converting = undefined;
      return finish(playable);
    });
    return (this.converting = converting);
  }

  private useTracks({ audio, audioChoices = [] }: Tracks): void {
    this.track = audio ?? this.track;
    for (const { codec, isPlayable } of audioChoices) if (!isPlayable) this.options.warn(unplayableSound(codec));
  }

  private addSample(announced: AudioTrack, sample: AudioSample): void {
    const frames = describedFrames(announced, sample.data);
    // MP4 does not tell MP2 from MP3, and Matroska does not describe AC-3. A sample entry for AC-3 knows more, though.
    const track = !frames || (isPassedOn(announced) && announced.codec !== 'mp3') ? announced : frames[0]?.track;
    if (!track) return;
    // MP4 has no way to write a hole but as a long sample.
    const natural = soundingTime(track, sample.data);
    addToRuns(this.runs, track, natural && sample.duration > 2 * natural ? { ...sample, duration: natural } : sample);
  }

  private async convert(runs: SoundRun[], earlier?: Promise<unknown>): Promise<SoundRun[]> {
    await earlier;
    const playable: SoundRun[] = [];
    for (const run of runs.flatMap(splitBySize))
      playable.push(...(isPassedOn(run.track) ? [run] : await this.decode(run)));
    return playable;
  }

  private async decode(run: SoundRun): Promise<SoundRun[]> {
    const { baseUrl, signal, warn } = this.options;
    const name = workerFor(run.track.codec);
    let reason: string | undefined;
    try {
      if (signal.aborted) return [];
      if (name && !this.workers.has(name)) this.workers.set(name, new SoundWorker(name, baseUrl(), signal));
      if (name) return await this.workers.get(name)!.convert(run);
    } catch (error) {
      reason = `needs a decoder that failed (${(error as Error).message.replace(/\.$/, '')})`;
    }
    warn(unplayableSound(run.track.codec, reason));
    this.hasWarned = true;
    return [];
  }
}
