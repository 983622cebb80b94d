import type { VideoRendition, VideoRenditionList, VideoTrack } from 'media-tracks';

/** What the mixin of media-tracks gives an element. */
export interface RenditionHost {
  readonly videoRenditions: VideoRenditionList;
  addVideoTrack(kind: string): VideoTrack;
  removeVideoTrack(track: VideoTrack): void;
}

type Offer = Omit<VideoRendition, 'selected'> & { id: string };

/** Keeps an element's `videoRenditions` in step with a source. With none of them selected, the player adapts. */
export class RenditionMenu {
  #track?: VideoTrack;
  #renditions: VideoRendition[] = [];
  #chosen?: VideoRendition;
  #choose?: (id: string | undefined) => void;

  constructor(private readonly host: RenditionHost) {
    host.videoRenditions.addEventListener('change', () => {
      const selected = this.#renditions.filter((rendition) => rendition.selected);
      const wanted = selected.find((rendition) => rendition !== this.#chosen) ?? selected[0];
      if (wanted === this.#chosen) return;
      this.#chosen = wanted;
      for (const rendition of selected) rendition.selected = rendition === wanted;
      this.#choose?.(wanted?.id);
    });
  }

  /** Replaces the list, unless it is the same. `choose` is called when the page selects another rendition, or none. */
  offer(offers: readonly Offer[], choose?: (id: string | undefined) => void): void {
    this.#choose = choose;
    if (`${offers.map(({ id }) => id)}` === `${this.#renditions.map(({ id }) => id)}`) return;
    for (const rendition of this.#renditions) this.#track!.removeRendition(rendition);
    if (this.#track) this.host.removeVideoTrack(this.#track);
    const track = offers.length ? Object.assign(this.host.addVideoTrack('main'), { selected: true }) : undefined;
    const chosenId = this.#chosen?.id;
    this.#track = track;
    this.#renditions = offers.map((offer) => Object.assign(track!.addRendition(''), offer));
    this.#chosen = this.#renditions.find(({ id }) => id === chosenId);
    if (this.#chosen) this.#chosen.selected = true;
  }
}
