import type Hls from 'hls.js';
import type { BufferAppendingData, BufferCodecsData, Fragment, Part } from 'hls.js';
import { merge, tap, type Observable } from 'rxjs';
import { concat } from '../../src/containers/bytes.js';
import { remuxSound } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import type { SoundRun } from '../../src/sound/runs.js';
import { soundTypeOf } from '../../src/sound/support.js';
import { remux, TsConverter } from '../adapter/ts-converter.js';
import type { EarlyVersions } from './early-versions.js';
import { classOf, on } from './events.js';
import { atEndOfEachSource } from './sources.js';
import type { HlsState } from './state.js';

const MADE_UP_INIT = '#vvc-init';

/** Gives a fragment an initialisation segment, by which hls.js takes it for MP4. */
export function makeUpInit(frag: Fragment, data: Uint8Array | undefined): void {
  const init = new (frag.constructor as typeof Fragment)(frag.type, frag.base ?? frag.baseurl);
  frag.initSegment = Object.assign(init, { sn: 'initSegment', level: frag.level, cc: frag.cc });
  Object.assign(init, { relurl: MADE_UP_INIT, data });
}

function trackOf(mimeType: string) {
  const [container, codec] = mimeType.split(/; codecs="|"/);
  return { id: 'main' as const, container, codec };
}

/**
 * Gives hls.js fragmented MP4 in place of MPEG-TS with VVC, which it cannot demux. Its own transmuxer puts picture and
 * sound in separate SourceBuffers, and an advert or a fallback in H.264 needs those same two. So hls.js gets the
 * picture as the segment, and the sound is appended alongside.
 */
export class Transmuxer {
  /** Subscribe to this for as long as the transmuxer is in use. */
  readonly work$: Observable<unknown>;
  private readonly sounds = new WeakMap<Fragment | Part, SoundRun[]>();
  private converter = new TsConverter(() => this.hls.media);
  private soundInUse?: string;

  constructor(
    private readonly hls: Hls,
    private readonly state: HlsState,
    private readonly sound: { limitBuffer(runs: SoundRun[]): void },
    private readonly earlyVersions: EarlyVersions,
  ) {
    this.work$ = merge(
      on(hls, 'BUFFER_APPENDING').pipe(tap((data) => this.appendSound(data))),
      atEndOfEachSource(hls, () => {
        this.converter.close();
        this.converter = new TsConverter(() => hls.media);
      }),
    );
  }

  /** The bytes that hls.js should get for a segment or part. Undefined if there is no VVC picture in it. */
  async convert(bytes: Uint8Array, frag: Fragment, part: Part | null): Promise<Uint8Array | undefined> {
    const { converter } = this;
    const { buffers$ } = this.state;
    const items = converter.read(bytes, frag, part);
    const picture = items && remux(items);
    if (!picture) {
      // A live playlist hands initialisation segments on to later fragments, even to those in another codec.
      if (Transmuxer.isConverted(frag)) frag.initSegment = null;
      return undefined;
    }
    makeUpInit(frag, picture.init);
    const { url: soundUrl } = this.hls.audioTracks[this.hls.audioTrack] ?? {};
    if (soundUrl && soundUrl !== this.hls.levels[frag.level]?.uri) return picture.media;

    const hasSound = buffers$.value
      ? buffers$.value.audio
      : items.some((item) => item.kind === 'tracks' && item.tracks.audio);
    if (!hasSound) {
      converter.discardSound(items);
      return picture.media;
    }
    const runs = await converter.soundOf(items);
    this.sound.limitBuffer(runs);
    this.sounds.set(part ?? frag, runs);
    const soundType = soundTypeOf(runs[0]?.track ?? converter.sound.openingTrack);
    if (!buffers$.value) this.announce({ video: trackOf(picture.mimeType), audio: trackOf(soundType) });
    return picture.media;
  }

  /** What a segment or part holds, with the times that `convert` gives it. */
  demux(bytes: Uint8Array, frag: Fragment, part: Part | null): Demuxed[] {
    return this.converter.reader.read(bytes, frag, part) ?? [];
  }

  /** Whether a fragment's initialisation segment is one of ours. */
  static isConverted(frag: Fragment): boolean {
    return frag.initSegment?.relurl === MADE_UP_INIT;
  }

  private announce(tracks: BufferCodecsData): void {
    this.hls.trigger(classOf(this.hls).Events.BUFFER_CODECS, tracks);
  }

  private appendSound(picture: BufferAppendingData): void {
    const segment = picture.part ?? picture.frag;
    const sounds = picture.type === 'video' && this.sounds.get(segment);
    if (!sounds) return;
    this.sounds.delete(segment);
    const shift = this.earlyVersions.shiftOf(picture.frag);
    for (const { track, samples } of sounds) {
      const moved = samples.map((sample) => ({ ...sample, presentationTime: sample.presentationTime + shift }));
      const { init, media } = remuxSound({ track, samples: moved });
      const mimeType = soundTypeOf(track);
      const use = `${picture.frag.cc} ${picture.frag.level} ${mimeType}`;
      if (use !== this.soundInUse) this.announce({ audio: trackOf(mimeType) });
      this.soundInUse = use;
      // hls.js waits for, and tracks the eviction of, the kinds of stream that a fragment says it has.
      const times = segment.elementaryStreams.video;
      segment.elementaryStreams.audio = times && { ...times };
      const data = concat([init!, media]) as Uint8Array<ArrayBuffer>;
      this.hls.trigger(classOf(this.hls).Events.BUFFER_APPENDING, { ...picture, type: 'audio', data });
    }
  }
}
