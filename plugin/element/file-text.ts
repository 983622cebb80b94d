import type { Demuxed } from '../../src/containers/types.js';
import { installedOptions } from '../../src/pipeline/install.js';
import { portsOf } from '../../src/pipeline/output.js';
import { onNeed } from '../../src/text/on-need.js';

/** Gives an element the subtitles and timed metadata among a file's items as text tracks, until `signal` aborts. */
export class FileText {
  readonly #show: (item: Demuxed) => void;

  constructor(video: HTMLVideoElement, signal: AbortSignal) {
    const ports = portsOf(video);
    const output = { video, signal, warn: ports.warn.bind(ports) };
    this.#show = onNeed(output, installedOptions().baseUrl, ({ FileTracks }) => new FileTracks(output));
  }

  push(item: Demuxed): void {
    if (item.kind === 'text' || (item.kind === 'tracks' && item.tracks.subtitles)) this.#show(item);
  }
}
