import type { Fragment } from 'hls.js';
import { detectFormat } from '../../src/containers/detect-format.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { TsDemuxer } from '../../src/containers/mpeg-ts/demuxer.js';
import { unlessDamaged } from '../../src/containers/damage.js';
import { remuxSound } from '../../src/containers/remuxer.js';
import type { AudioTrack, Demuxed } from '../../src/containers/types.js';
import type { SoundRun } from '../../src/sound/runs.js';
import type { SoundPath } from '../../src/sound/sound-path.js';
import { isPassedOn } from '../../src/sound/support.js';
import { makeUpInit, Transmuxer } from './transmuxer.js';

/** Whether hls.js can do without us. Of MPEG-TS it reads only ADTS, MP3 and AC-3. */
const needsNoHelp = (track: AudioTrack, isTs: boolean) =>
  isTs
    ? track.codec === 'mp3' || (isPassedOn(track) && !track.isLatm && /^(mp4a|ac-3)/.test(track.codec))
    : isPassedOn(track);

const keyOf = ({ url, byteRangeStartOffset }: Fragment) => `${url} ${byteRangeStartOffset}`;

/** Converts the segments of audio renditions that hls.js or the browser could not play to fragmented MP4 that they can. */
export class AudioRenditions {
  /** hls.js may load an initialisation segment alongside the first segment that needs it. */
  private readonly inits = new Map<string, { bytes: Promise<Uint8Array>; resolve(bytes: Uint8Array): void }>();
  /** The keys of the initialisation segments that ours replace. A live playlist passes ours on to later fragments. */
  private readonly originals = new WeakMap<Fragment, string>();

  constructor(
    private readonly path: SoundPath,
    private readonly onRuns: (runs: SoundRun[]) => void,
  ) {}

  /** The bytes that hls.js should get for those of a segment. Undefined if they are to stay as they are. */
  async convert(bytes: Uint8Array, frag: Fragment): Promise<Uint8Array | undefined> {
    if (frag.sn === 'initSegment') return void this.initOf(keyOf(frag)).resolve(bytes.slice());
    const { initSegment } = frag;
    const key = initSegment && (Transmuxer.isConverted(frag) ? this.originals.get(initSegment) : keyOf(initSegment));
    if (!key && detectFormat(bytes) !== 'mpeg-ts') return undefined;

    const items: Demuxed[] = [];
    const demuxer = new (key ? Mp4Demuxer : TsDemuxer)((item) => items.push(item));
    const chunks = key ? [await this.initOf(key).bytes, bytes] : [bytes];
    unlessDamaged(() => {
      for (const chunk of chunks) demuxer.push(chunk);
      demuxer.end();
    });
    const track = items.find((item) => item.kind === 'tracks')?.tracks.audio;
    const samples = items.flatMap((item) => (item.kind === 'audio' ? item.sample : []));
    if (!track || !samples.length || needsNoHelp(track, !key)) return undefined;

    for (const item of items) if (item.kind !== 'video') this.path.push(item);
    // The video is in another playlist. A dummy picture that spans the segment makes the sound path fill any gaps.
    const start = samples[0].presentationTime;
    const times = { presentationTime: start, decodeTime: start, duration: samples.at(-1)!.presentationTime - start };
    this.path.push({ kind: 'video', sample: { nalUnits: [], ...times } });
    const runs = await this.path.take(0);
    if (!runs.length) return undefined;
    this.onRuns(runs);

    // hls.js takes one track for a segment, and knows no edit lists.
    const output = { ...runs[0].track, leadIn: 0 };
    const alike = runs.filter(({ track }) => `${track.sampleEntry}` === `${output.sampleEntry}`);
    const played = alike.flatMap((run) => run.samples).filter(({ presentationTime }) => presentationTime >= 0);
    if (!played.length) return undefined;
    const { init, media } = remuxSound({ track: output, samples: played });
    makeUpInit(frag, init);
    if (key) this.originals.set(frag.initSegment!, key);
    return media;
  }

  private initOf(key: string) {
    if (!this.inits.has(key)) {
      let resolve!: (bytes: Uint8Array) => void;
      this.inits.set(key, { bytes: new Promise((settle) => (resolve = settle)), resolve });
    }
    return this.inits.get(key)!;
  }
}
