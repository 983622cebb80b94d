import type Hls from 'hls.js';
import type { Fragment } from 'hls.js';
import {
  BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  map,
  merge,
  switchMap,
  type Observable,
} from 'rxjs';
import type { SoundRun } from '../../src/sound/runs.js';
import { soundPathFor } from '../adapter/ts-converter.js';
import { AudioRenditions } from './audio-renditions.js';
import { isNativeLevel } from './events.js';
import { paceSound } from './paced-sound.js';
import { atEndOfEachSource } from './sources.js';
import type { HlsState } from './state.js';
import { Transmuxer } from './transmuxer.js';

/** Chromium holds 12 MB of sound, and hls.js goes a whole segment past its goal. */
const SOUND_BUFFER_BYTES = 7e6;

/** The sound of the segments that we convert for one hls.js instance. */
export class HlsSound {
  /** Subscribe to this for as long as it is in use. */
  readonly work$: Observable<unknown>;
  private presentation = new AbortController();
  private renditions?: AudioRenditions;
  private restoreBuffer?: () => void;
  private readonly isDecoding$ = new BehaviorSubject(false);

  constructor(
    private readonly hls: Hls,
    private readonly state: HlsState,
  ) {
    // A player for an interstitial is handed the buffers of the programme, and hands them back.
    const buffer$ = state.buffers$.pipe(map((buffers) => buffers?.audio?.buffer));
    this.work$ = merge(
      combineLatest([buffer$.pipe(distinctUntilChanged()), this.isDecoding$.pipe(distinctUntilChanged())]).pipe(
        switchMap(([buffer, isDecoding]) => (buffer && isDecoding ? paceSound(buffer) : EMPTY)),
      ),
      atEndOfEachSource(hls, () => this.reset()),
    );
  }

  /** Whether a fragment is of an audio rendition that may need converting. CODECS says so for MP4, but not for MPEG-TS. */
  mayConvert(frag: Fragment): boolean {
    if (frag.type !== 'audio' || this.hls.levels.every(isNativeLevel)) return false;
    const isMp4 = frag.sn === 'initSegment' || (!!frag.initSegment && !Transmuxer.isConverted(frag));
    return !isMp4 || this.state.decodesGroups;
  }

  /** The bytes that hls.js should get for those of an audio rendition. Undefined if they are to stay as they are. */
  convertRendition(bytes: Uint8Array, frag: Fragment): Promise<Uint8Array | undefined> {
    this.renditions ??= new AudioRenditions(
      soundPathFor(() => this.hls.media, this.presentation.signal),
      (runs) => this.limitBuffer(runs),
    );
    return this.renditions.convert(bytes, frag);
  }

  /** hls.js buffers by the bit rate in the playlist, and decoded sound has a far higher one. */
  limitBuffer(runs: SoundRun[]): void {
    const samples = runs.flatMap((run) => (run.track.codec === 'flac' ? run.samples : []));
    if (samples.length) this.isDecoding$.next(true);
    const bytes = samples.reduce((sum, { data }) => sum + data.length, 0);
    const seconds = Math.floor((SOUND_BUFFER_BYTES * samples.reduce((sum, { duration }) => sum + duration, 0)) / bytes);
    const { config } = this.hls;
    const ownLimit = config.maxMaxBufferLength;
    if (!(seconds < ownLimit)) return;
    config.maxMaxBufferLength = Math.max(seconds, 1);
    this.restoreBuffer ??= () => (config.maxMaxBufferLength = ownLimit);
  }

  private reset(): void {
    this.presentation.abort();
    this.presentation = new AbortController();
    this.isDecoding$.next(false);
    this.renditions = undefined;
    this.restoreBuffer?.();
    this.restoreBuffer = undefined;
  }
}
