import { unlessDamaged } from '../../containers/damage.js';
import type { Demuxed, SubtitleTrack, TextSample } from '../../containers/types.js';
import type { TextOutput } from '../text-output.js';
import { CueList } from './cue-list.js';
import { createCue } from './cue-text.js';
import { addTrack, oldestNeededTime } from './element-track.js';
import { metadataOf } from './metadata.js';
import { SUBTITLE_READERS, type SubtitleReader } from './subtitles.js';

/** Turns a container's subtitles and timed metadata into text tracks. */
export class FileTracks {
  private readonly subtitles = new Map<number | undefined, { cues: CueList; read: SubtitleReader }>();
  /** By label. */
  private readonly metadata = new Map<string, CueList>();
  private hasDefault = false;

  constructor(private readonly output: TextOutput) {}

  push(item: Demuxed): void {
    if (item.kind === 'tracks') item.tracks.subtitles?.forEach((track) => this.list(track));
    if (item.kind !== 'text') return;
    const { sample } = item;
    const cues = sample.trackId === undefined ? this.addMetadata(sample) : this.addSubtitle(sample);
    const { video } = this.output;
    if (video.duration === Infinity) cues?.forget(oldestNeededTime(video));
  }

  private list({ id, codec, label, language, isDefault }: SubtitleTrack): void {
    if (this.subtitles.has(id)) return;
    const read = SUBTITLE_READERS.get(codec);
    if (!read)
      return this.output.warn({ code: 'unplayable-track', message: `Subtitles in ${codec} are not supported` });
    const srclang = language === 'und' ? '' : language;
    // A track of the page's own comes first.
    this.hasDefault ||= [...this.output.video.textTracks].some(({ mode }) => mode === 'showing');
    const track = addTrack(this.output, { kind: 'subtitles', label, srclang, default: isDefault && !this.hasDefault });
    this.hasDefault ||= isDefault;
    this.subtitles.set(id, { cues: new CueList(track), read });
  }

  private addSubtitle({ trackId, data, presentationTime, duration }: TextSample): CueList | undefined {
    const track = this.subtitles.get(trackId);
    if (!track) return undefined;
    const contents = unlessDamaged(() => track.read(data));
    if (!contents) this.output.warn({ code: 'ignored-feature', message: 'A damaged subtitle is left out' });
    for (const content of contents ?? []) {
      const text = content.text.trim();
      const create = (start: number, end: number) => createCue(start, end, { ...content, text });
      if (text) track.cues.add(presentationTime, duration, text, create);
    }
    return track.cues;
  }

  private addMetadata(sample: TextSample): CueList {
    const { label, type, values } = metadataOf(sample);
    // A cue without length would never be active.
    const duration = sample.duration || NaN;
    const cues = this.metadata.get(label) ?? new CueList(addTrack(this.output, { kind: 'metadata', label }));
    this.metadata.set(label, cues);
    for (const value of values) {
      // The shape of Safari's cues for timed metadata, which hls.js's have too.
      const create = (start: number, end: number) => Object.assign(new VTTCue(start, end, ''), { type, value });
      cues.add(sample.presentationTime, duration, keyOf(value), create);
    }
    return cues;
  }
}

/** Tells apart the values that share a time. */
const keyOf = (value: object) =>
  JSON.stringify(value, (_, part) =>
    part instanceof ArrayBuffer ? new Uint8Array(part).subarray(0, 256).join() : part,
  );
