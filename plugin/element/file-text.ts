import type { Demuxed } from '../../src/containers/types.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import { onNeed } from '../../src/text/on-need.js';

/** Gives an element the subtitles and timed metadata among a file's items as text tracks, until `signal` aborts. */
export class FileText {
  readonly #show: (item: Demuxed) => void;

  constructor(video: HTMLVideoElement, signal: AbortSignal) {
    const outlet = outletOf(video);
    const output = { video, signal, warn: outlet.warn.bind(outlet) };
    this.#show = onNeed(output, installedOptions().baseUrl, ({ FileTracks }) => new FileTracks(output));
  }

  push(item: Demuxed): void {
    if (item.kind === 'text' || (item.kind === 'tracks' && item.tracks.subtitles)) this.#show(item);
  }
}
