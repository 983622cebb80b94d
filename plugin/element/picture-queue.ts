import { ParameterSetCarrier } from '../../src/containers/parameter-set-carrier.js';
import type { Demuxed } from '../../src/containers/types.js';

/** Picks from a demuxer's items what a SourceBuffer for VVC takes: the pictures, and their track whenever it changes. */
export class PictureQueue {
  readonly #items: Demuxed[] = [];
  #hasPictures = false;
  #track?: string;
  /** Decoding may start at any random-access point, and a stream may send its parameter sets only once. */
  #carrier = new ParameterSetCarrier();

  push(item: Demuxed): void {
    if (item.kind === 'tracks') {
      const { video } = item.tracks;
      const track = JSON.stringify(video);
      if (track === this.#track) return;
      this.#track = track;
      this.#carrier = new ParameterSetCarrier();
      if (video) this.#items.push({ kind: 'tracks', tracks: { video } });
    } else if (item.kind === 'video' && this.#track) {
      const nalUnits = this.#carrier.complete(item.sample.nalUnits);
      this.#items.push({ kind: 'video', sample: { ...item.sample, nalUnits } });
      this.#hasPictures = true;
    }
  }

  /** What has been picked since the last call, once there is a picture among it. */
  take(): Demuxed[] {
    const items = this.#hasPictures ? this.#items.splice(0) : [];
    this.#hasPictures = false;
    return items;
  }
}
