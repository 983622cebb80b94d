import type Hls from 'hls.js';
import type { BufferAppendingData, Fragment, InitPTSFoundData } from 'hls.js';
import { merge, tap, type Observable } from 'rxjs';
import { unlessDamaged } from '../../src/containers/damage.js';
import { clearInit } from '../../src/containers/encryption/clear-init.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import { videoOf } from '../../src/containers/video-track.js';
import { before, on } from './events.js';

/** No reordering delays the first picture by more than this many seconds. Less than the minimum is rounding. */
const DELAY = { min: 0.001, max: 1 };

/**
 * hls.js aligns fragmented MP4 with its playlist by the first decode time. With VVC's deep reordering, the first
 * picture is several frames later, unless the packager has allowed for that. This aligns the first picture instead.
 */
export class FirstPicture {
  /** Subscribe to this for as long as it is in use. */
  readonly work$: Observable<unknown>;
  /** By discontinuity count: the seconds by which all media is brought forward. */
  private readonly delays = new Map<number, number>();
  private readonly openings = new WeakMap<Fragment, Uint8Array>();
  private readonly moved = new WeakSet<object>();

  constructor(hls: Hls) {
    this.work$ = merge(
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => this.delays.clear())),
      before(hls, 'INIT_PTS_FOUND').pipe(tap((data) => this.measure(data))),
      before(hls, 'BUFFER_APPENDING').pipe(tap((data) => this.move(data))),
      before(hls, 'FRAG_PARSING_METADATA').pipe(
        tap(({ frag, samples }) => samples.forEach((sample) => (sample.pts -= this.delayOf(frag)))),
      ),
    );
  }

  /** Takes the first bytes of a fragment, before hls.js has them. */
  look(frag: Fragment, bytes: Uint8Array): void {
    // Its initialisation segment may still be on its way, and hls.js may hand the bytes to its worker.
    if (!this.delays.has(frag.cc) && !this.openings.has(frag)) this.openings.set(frag, bytes.slice());
  }

  private firstTimeOf(frag: Fragment): number {
    const [init, bytes] = [frag.initSegment?.data, this.openings.get(frag)];
    this.openings.delete(frag);
    const items = init && bytes && unlessDamaged(() => demuxSegment([clearInit(init), bytes]));
    return Math.min(...videoOf(items ?? []).map(({ presentationTime }) => presentationTime));
  }

  /** Audio renditions and subtitles are placed by this event. */
  private measure(data: InitPTSFoundData): void {
    const { frag, id, timescale } = data;
    // Early versions do not name the track, and have written the times into the fragment by now.
    if (id !== 'main' || !('trackId' in data)) return;
    const delay = this.firstTimeOf(frag) - frag.start - data.initPTS / timescale;
    const isReordering = Math.abs(delay) > DELAY.min && Math.abs(delay) < DELAY.max;
    if (!this.delays.has(frag.cc)) this.delays.set(frag.cc, isReordering ? delay : 0);
    data.initPTS += this.delayOf(frag) * timescale;
  }

  private move(data: BufferAppendingData): void {
    const delay = this.delayOf(data.frag);
    if (!delay || data.offset === undefined) return;
    data.offset -= delay;
    const times = (data.part ?? data.frag).elementaryStreams[data.type];
    if (times) {
      // Each further chunk of a fragment sets the end anew, and leaves the start.
      const fields = ['endPTS', 'endDTS', 'startPTS', 'startDTS'] as const;
      for (const field of fields.slice(0, this.moved.has(times) ? 2 : 4)) times[field] -= delay;
      this.moved.add(times);
    }
  }

  private delayOf({ type, cc }: Fragment): number {
    return type === 'main' ? (this.delays.get(cc) ?? 0) : 0;
  }
}
