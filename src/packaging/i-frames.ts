import type { Protection } from './encryptor.js';
import { TrackWriter, type WrittenTrack } from './track-writer.js';
import type { Destination, PictureTrack, Sample } from './types.js';

/**
 * Copies the IRAP pictures of a rendition to a track of their own, for an I-frame playlist. Each is a whole fragment
 * that lasts until the next, so that no player has to cope with one that is cut short.
 */
export class IFrameWriter {
  private readonly writer: TrackWriter<PictureTrack>;
  private held?: Sample;
  private end = 0;

  constructor(id: string, track: PictureTrack, destination: Destination, protection?: Protection) {
    this.writer = new TrackWriter(id, track, destination, { singleFile: true, protection });
  }

  write(samples: readonly Sample[]): void {
    for (const sample of samples) {
      this.end = sample.decodeTime + sample.duration;
      if (!sample.sapType || sample.sapType === 4) continue;
      // The first I-frame also covers its leading pictures, so that the track starts at the same time as the video.
      const decodeTime = this.held ? sample.decodeTime + sample.compositionOffset : 0;
      this.release(decodeTime);
      this.held = { ...sample, decodeTime, compositionOffset: 0, sapType: 1 };
    }
  }

  /** Gives nothing for a stream that has only GDR pictures. */
  finish(): WrittenTrack<PictureTrack> | undefined {
    this.release(this.end);
    return this.held && this.writer.finish();
  }

  private release(until: number): void {
    const { held } = this;
    if (held) this.writer.write([{ ...held, duration: Math.min(Math.max(until - held.decodeTime, 1), 2 ** 31 - 1) }]);
  }
}
