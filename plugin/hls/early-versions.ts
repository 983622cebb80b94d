// Works around what the oldest supported versions of hls.js do differently.
import type Hls from 'hls.js';
import type { BufferCodecsData, Fragment } from 'hls.js';
import { merge, tap, type Observable } from 'rxjs';
import { unlessDamaged } from '../../src/containers/damage.js';
import { demuxAsStated, tracksIn } from '../adapter/stated-media.js';
import { before, on } from './events.js';

const vvcCodecIn = (init: Uint8Array) => unlessDamaged(() => tracksIn(demuxAsStated([init])).video?.codec);

/** hls.js 1.5 assumes that an unknown sample entry is H.264. */
function nameVvcTracks({ video, audiovideo }: BufferCodecsData): void {
  const track = video ?? audiovideo;
  const codec = track?.initSegment && /avc1\.42e01e$/.test(track.codec ?? '') && vvcCodecIn(track.initSegment);
  if (codec) track.codec = track.codec!.replace(/avc1\.42e01e$/, codec);
}

/** Makes up for the differences, for one instance. */
export class EarlyVersions {
  /** Subscribe to this for as long as it is in use. */
  readonly work$: Observable<unknown>;
  /** The stream's time at the start of the presentation, by discontinuity count. */
  private readonly origins = new Map<number, number>();
  private rewritesTimes = false;

  constructor(hls: Hls) {
    this.work$ = merge(
      before(hls, 'BUFFER_CODECS').pipe(tap(nameVvcTracks)),
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => this.origins.clear())),
      on(hls, 'INIT_PTS_FOUND').pipe(
        tap(({ frag, initPTS, timescale }) => this.origins.set(frag.cc, initPTS / timescale)),
      ),
      before(hls, 'BUFFER_APPENDING').pipe(
        tap((data) => data.type !== 'audio' && (this.rewritesTimes = !('offset' in data))),
      ),
    );
  }

  /**
   * The seconds that hls.js adds to the timestamps in a fragment. Early versions rewrite them instead of setting
   * `timestampOffset`, so media that bypasses hls.js needs the same shift.
   */
  shiftOf({ cc }: Fragment): number {
    return this.rewritesTimes ? -(this.origins.get(cc) ?? 0) : 0;
  }
}
