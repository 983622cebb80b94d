import { TrackAnnouncer } from '../track-announcer.js';
import type { Demuxer, DemuxSink } from '../types.js';
import { UNTIMED } from '../video-track.js';
import { AccessUnitSplitter } from './access-unit-splitter.js';

/** Demuxes a raw byte stream, which has no times. */
export class AnnexBDemuxer implements Demuxer {
  private readonly splitter: AccessUnitSplitter;
  private readonly announcer: TrackAnnouncer;

  /** `start` is the position of the first byte that will be pushed. */
  constructor(sink: DemuxSink, start = 0) {
    this.announcer = new TrackAnnouncer(sink);
    this.announcer.expect({ video: true, audio: false });
    this.splitter = new AccessUnitSplitter(
      (nalUnits, position) => this.announcer.push({ kind: 'video', sample: { nalUnits, ...UNTIMED, position } }),
      start,
    );
  }

  push(chunk: Uint8Array): void {
    this.splitter.push(chunk);
  }

  end(): void {
    this.splitter.end();
    this.announcer.release();
  }
}
