import { splitLengthPrefixed } from '../../bitstream/nal-framing.js';
import { orDamage, reportDamage } from '../damage.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import { describeSubtitles } from '../subtitle-tracks.js';
import type { AudioTrack, DemuxSink } from '../types.js';
import type { Movie, SampleLocation } from './movie.js';
import type { VvcSampleEntry } from './sample-entry.js';

/** Passes on the samples of a movie, and its tracks: at once, and again when the sample entry changes. */
export class SampleEmitter {
  private entry?: VvcSampleEntry;
  private audioEntry?: AudioTrack;
  private carrier!: ParameterSetCarrier;

  constructor(
    readonly movie: Movie,
    private readonly sink: DemuxSink,
  ) {
    this.audioEntry = movie.audio?.description;
    this.useEntry(movie.video?.entries[0]);
  }

  /** Forgets the parameter sets that came in samples, as the next sample may be from anywhere. */
  restart(): void {
    this.carrier = new ParameterSetCarrier(this.entry?.nalUnits);
  }

  emit(
    { track, entryIndex, position, decodeTime, presentationTime, duration }: SampleLocation,
    data: Uint8Array,
  ): void {
    const { video, audio } = this.movie;
    if (track === audio) {
      const audioEntry = audio.entries[entryIndex - 1] ?? this.audioEntry;
      if (audioEntry !== this.audioEntry) {
        this.audioEntry = audioEntry;
        this.announce();
      }
      return this.sink({ kind: 'audio', sample: { data, presentationTime, duration } });
    }
    if (track !== video)
      return this.sink({ kind: 'text', sample: { data, presentationTime, duration, trackId: track.id } });

    const entry = video.entries[Math.max(entryIndex - 1, 0)];
    if (!entry) return reportDamage(this.sink, `A sample uses sample entry ${entryIndex}, which does not exist`);
    if (entry !== this.entry) this.useEntry(entry);
    const own = orDamage(this.sink, () => splitLengthPrefixed(data, entry.lengthSize));
    if (!own?.length) return;
    this.sink({
      kind: 'video',
      sample: { nalUnits: this.carrier.complete(own), presentationTime, decodeTime, duration, position },
    });
  }

  private useEntry(entry: VvcSampleEntry | undefined): void {
    this.entry = entry;
    this.restart();
    this.announce();
  }

  private announce(): void {
    const { audioChoices, otherVideoCodec } = this.movie;
    const subtitles = describeSubtitles(this.movie.subtitles);
    const tracks = { video: this.entry?.track, audio: this.audioEntry, audioChoices, subtitles, otherVideoCodec };
    this.sink({ kind: 'tracks', tracks });
  }
}
