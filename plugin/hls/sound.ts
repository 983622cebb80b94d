import type Hls from 'hls.js';
import type { Fragment, LevelParsed, ManifestLoadedData } from 'hls.js';
import {
  BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  map,
  merge,
  Observable,
  startWith,
  switchMap,
  tap,
} from 'rxjs';
import { hasVvc } from '../../src/mse/codecs.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import type { SoundRun } from '../../src/sound/runs.js';
import { SoundPath } from '../../src/sound/sound-path.js';
import { playedCodecOf } from '../../src/sound/support.js';
import type { Warning } from '../../src/warnings.js';
import { AudioRenditions } from './audio-renditions.js';
import { before, isNativeLevel, on } from './events.js';
import { paceSound } from './paced-sound.js';
import { Transmuxer } from './transmuxer.js';

/** Chromium holds 12 MB of sound, and hls.js goes a whole segment past its goal. */
const SOUND_BUFFER_BYTES = 7e6;

const asPlayed = (codecs: string) => [...new Set(codecs.split(',').map(playedCodecOf))].join();

/**
 * hls.js drops a level whose CODECS names sound that the browser lacks. This names what the browser will get,
 * and says whether that is so for a group of audio renditions.
 */
function renameSound({ levels, audioTracks }: ManifestLoadedData): boolean {
  const ours = levels.filter(({ videoCodec }) => hasVvc(videoCodec));
  const isTaken = ({ audioCodec }: LevelParsed) => !audioCodec || asPlayed(audioCodec) === audioCodec;
  // Among groups of renditions, one that needs no decoding is the better choice.
  const hasChoice = ours.some(isTaken);
  for (const level of ours) {
    if (level.audioCodec && !(hasChoice && level.attrs.AUDIO)) level.audioCodec = asPlayed(level.audioCodec);
  }
  const renamed = hasChoice
    ? []
    : audioTracks.filter(({ groupId }) => ours.some(({ attrs }) => attrs.AUDIO === groupId));
  for (const track of renamed) track.audioCodec &&= asPlayed(track.audioCodec);
  return renamed.length > 0;
}

/** The sound of the segments that we convert for one hls.js instance. */
export class HlsSound {
  /** Subscribe to this for as long as it is in use. */
  readonly work$: Observable<unknown>;
  private readonly paths = new Map<string, SoundPath>();
  private presentation = new AbortController();
  private renditions?: AudioRenditions;
  private decodesGroups = false;
  private restoreBuffer?: () => void;
  private readonly isDecoding$ = new BehaviorSubject(false);

  constructor(private readonly hls: Hls) {
    // A player for an interstitial is handed the buffers of the programme, and hands them back.
    const buffer$ = merge(
      before(hls, 'BUFFER_CREATED').pipe(map(({ tracks }) => tracks.audio?.buffer)),
      on(hls, 'MEDIA_DETACHING').pipe(map(() => undefined)),
    );
    this.work$ = merge(
      combineLatest([buffer$.pipe(distinctUntilChanged()), this.isDecoding$.pipe(distinctUntilChanged())]).pipe(
        switchMap(([buffer, isDecoding]) => (buffer && isDecoding ? paceSound(buffer) : EMPTY)),
      ),
      before(hls, 'MANIFEST_LOADED').pipe(tap((data) => (this.decodesGroups = renameSound(data)))),
      on(hls, 'MANIFEST_LOADING').pipe(
        startWith(undefined),
        switchMap(() => new Observable(() => () => this.reset())),
      ),
    );
  }

  /** The path for the segments of the main playlists, or of the audio renditions. */
  pathOf(type: 'main' | 'audio'): SoundPath {
    const warn = (warning: Warning) => this.hls.media && outletOf(this.hls.media).warn(warning);
    const options = { warn, baseUrl: () => installedOptions().baseUrl, signal: this.presentation.signal };
    return this.paths.get(type) ?? this.paths.set(type, new SoundPath(options)).get(type)!;
  }

  /** Whether a fragment is of an audio rendition that may need converting. CODECS says so for MP4, but not for MPEG-TS. */
  mayConvert(frag: Fragment): boolean {
    if (frag.type !== 'audio' || this.hls.levels.every(isNativeLevel)) return false;
    const isMp4 = frag.sn === 'initSegment' || (!!frag.initSegment && !Transmuxer.isConverted(frag));
    return !isMp4 || this.decodesGroups;
  }

  /** The bytes that hls.js should get for those of an audio rendition. Undefined if they are to stay as they are. */
  convertRendition(bytes: Uint8Array, frag: Fragment): Promise<Uint8Array | undefined> {
    return (this.renditions ??= new AudioRenditions(this.pathOf('audio'), (runs) => this.limitBuffer(runs))).convert(
      bytes,
      frag,
    );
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
    this.paths.clear();
    this.isDecoding$.next(false);
    this.renditions = undefined;
    this.restoreBuffer?.();
    this.restoreBuffer = undefined;
  }
}
