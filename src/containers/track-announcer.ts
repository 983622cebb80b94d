import { isSameTrack } from './audio/track.js';
import type { Demuxed, DemuxSink, Tracks } from './types.js';
import { describeVideoTrack } from './video-track.js';

/** About ten seconds of picture and sound. */
const MAX_HELD_ITEMS = 1000;
/** Sound that has not shown itself after this many is announced as the container lists it. */
const MAX_ITEMS_BEFORE_SOUND = { file: 200, live: 30 };

/** For containers that do not describe their tracks up front. It holds samples back until they reveal the tracks. */
export class TrackAnnouncer {
  tracks: Tracks = {};
  private awaitsVideo = false;
  private awaitsAudio = false;
  private held?: Demuxed[];

  constructor(
    private readonly sink: DemuxSink,
    private readonly isLive = false,
  ) {}

  /** Says which tracks the next samples belong to. A picture that is not `known` is awaited, and so is `setAudio`. */
  expect(has: { video: boolean; audio: boolean }, known: Tracks = {}): void {
    this.release();
    this.tracks = { ...known, video: known.video ?? (has.video ? describeVideoTrack([]) : undefined) };
    this.awaitsVideo = has.video && !known.video;
    this.awaitsAudio = has.audio;
    this.held = [];
    if (known.otherVideoCodec) this.release();
  }

  /** Says what the sound is from here on. Until that `isSettled`, samples that are being held stay so. */
  setAudio(sound: Pick<Tracks, 'audio' | 'audioChoices'>, isSettled: boolean): void {
    const isSame = isSameTrack(sound.audio, this.tracks.audio);
    if (!isSame) this.held = this.held?.filter(({ kind }) => kind !== 'audio') ?? [];
    this.tracks = { ...this.tracks, ...sound };
    this.awaitsAudio &&= !isSettled;
    if (!this.awaitsVideo && !this.awaitsAudio) this.release();
  }

  readonly push: DemuxSink = (item) => {
    if (this.awaitsVideo && item.kind === 'video') {
      const video = describeVideoTrack(item.sample.nalUnits);
      if (video.width) {
        this.tracks = { ...this.tracks, video };
        this.awaitsVideo = false;
        this.held ??= [];
      }
    }
    if (!this.held) return this.sink(item);
    const soundLimit = MAX_ITEMS_BEFORE_SOUND[this.isLive ? 'live' : 'file'];
    const limit = this.awaitsVideo ? MAX_HELD_ITEMS : this.awaitsAudio ? soundLimit : 0;
    if (this.held.push(item) >= limit) this.release();
  };

  /** Announces the tracks as far as they are known, and passes on what was held. */
  release(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    this.awaitsAudio = false;
    this.sink({ kind: 'tracks', tracks: this.tracks });
    for (const item of held) this.sink(item);
  }
}
