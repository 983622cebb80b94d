import type { AudioTrack, AudioTrackList } from 'media-tracks';
import type { AudioChoice } from '../../src/containers/types.js';

/** What the mixin of media-tracks gives an element. */
export interface AudioTrackHost {
  readonly audioTracks: AudioTrackList;
  addAudioTrack(kind: string, label?: string, language?: string): AudioTrack;
  removeAudioTrack(track: AudioTrack): void;
}

type Offer = Omit<AudioChoice, 'codec' | 'isPlayable'>;

/** Keeps an element's `audioTracks` in step with a source, with one of them enabled. */
export class AudioTrackMenu {
  #tracks: AudioTrack[] = [];
  #chosen?: AudioTrack;
  #choose?: (id: number) => unknown;

  constructor(private readonly host: AudioTrackHost) {
    host.audioTracks.addEventListener('change', () => {
      const wanted = this.#tracks.find((track) => track.enabled && track !== this.#chosen);
      if (!wanted) return;
      this.show(Number(wanted.id));
      this.#choose?.(Number(wanted.id));
    });
  }

  /** Replaces the list. `choose` is called when the page enables another track. */
  offer(offers: readonly Offer[], choose?: (id: number) => unknown): void {
    for (const track of this.#tracks) this.host.removeAudioTrack(track);
    const main = offers.find(({ isDefault }) => isDefault) ?? offers[0];
    this.#choose = choose;
    this.#tracks = offers.map((offer) => {
      const track = this.host.addAudioTrack(offer === main ? 'main' : 'alternative', offer.label, offer.language);
      return Object.assign(track, { id: `${offer.id}` });
    });
    this.show(offers.find(({ isChosen }) => isChosen)?.id);
  }

  /** Says which track is playing. */
  show(id?: number): void {
    this.#chosen = this.#tracks.find((track) => track.id === `${id}`);
    for (const track of this.#tracks) track.enabled = track === this.#chosen;
  }
}
