import type Hls from 'hls.js';
import { distinctUntilChanged, EMPTY, filter, merge, skip, switchMap, tap, type Observable } from 'rxjs';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import type { Demuxed } from '../../src/containers/types.js';
import type { Host } from '../../src/shell/host.js';
import { outletOf } from '../../src/shell/output.js';
import type { Load, Service } from '../adapter/adapter.js';
import { EarlierSegments, type Loaded } from '../adapter/earlier-segments.js';
import { FirstCap } from '../adapter/first-cap.js';
import { SampleDecryption } from '../adapter/sample-decryption.js';
import { SegmentLoader } from '../adapter/segment-loader.js';
import { EarlyVersions } from './early-versions.js';
import { before, on } from './events.js';
import { settleFirstLevel } from './first-level.js';
import { FirstPicture } from './first-picture.js';
import { FragmentDirectory, type EarlierPiece } from './fragment-directory.js';
import { trueFragmentTimes } from './fragment-times.js';
import { Inspector } from './inspector.js';
import { capLevels } from './level-cap.js';
import { keepLiveDelay } from './live-delay.js';
import { loadWithHls } from './loading.js';
import { mendMaster } from './mixed-master.js';
import { fillShortRendition } from './short-rendition.js';
import { HlsSound } from './sound.js';
import type { HlsState } from './state.js';
import { hlsCaptions, nameId3Tags } from './text.js';
import { Transmuxer } from './transmuxer.js';

/** All that goes on while hls.js has an element. */
function serve(hls: Hls, video: HTMLMediaElement, state: HlsState): Observable<unknown> {
  return merge(
    before(hls, 'BUFFER_APPENDING').pipe(
      filter(({ frag }) => frag.type === 'main'),
      distinctUntilChanged((a, b) => a.frag.cc === b.frag.cc),
      skip(1),
      tap(() => outletOf(video).discontinuities$.next()),
    ),
    trueFragmentTimes(hls, video),
    fillShortRendition(hls, video, state),
    keepLiveDelay(hls, video),
  );
}

/** What some pieces hold, with the times that they would have had on their way through hls.js. */
async function demux(
  run: Loaded<EarlierPiece>[],
  transmuxer: Transmuxer,
  earlyVersions: EarlyVersions,
  decryption: SampleDecryption,
): Promise<Demuxed[]> {
  const [[{ frag: first, opening, init: encryptedInit }]] = run;
  const init = encryptedInit
    ? await decryption.loadInit(encryptedInit)
    : (first.initSegment?.data ?? opening.frag.initSegment?.data);
  const items = Transmuxer.isConverted(opening.frag)
    ? run.flatMap(([{ frag, part }, bytes]) => transmuxer.demux(bytes, frag, part))
    : demuxSegment(await decryption.clearPictures(init ?? new Uint8Array(), run));
  const shift = earlyVersions.shiftOf(opening.frag);
  return items.map((item) => {
    if (item.kind !== 'video') return item;
    const { presentationTime, decodeTime } = item.sample;
    return {
      ...item,
      sample: { ...item.sample, presentationTime: presentationTime + shift, decodeTime: decodeTime + shift },
    };
  });
}

/** Serves hls.js through its events and its fragments. It finds codecs and changes between them by itself. */
export class HlsService implements Service {
  readonly host: Host;
  readonly inspector: Inspector;
  private readonly firstCap: FirstCap;

  constructor(
    private readonly hls: Hls,
    private readonly state: HlsState,
    private readonly signal: AbortSignal,
  ) {
    signal.throwIfAborted();
    this.firstCap = new FirstCap(signal);
    const sound = new HlsSound(hls, state);
    const earlyVersions = new EarlyVersions(hls);
    const transmuxer = new Transmuxer(hls, state, sound, earlyVersions);
    const directory = new FragmentDirectory(hls);
    const firstPicture = new FirstPicture(hls);
    const text = hlsCaptions(hls);
    const load: Load = (resource, options) => loadWithHls(hls, state.PageLoader, resource, options);
    const loader = new SegmentLoader(load, signal);
    const decryption = new SampleDecryption(loader, () => hls.media);
    const earlier = new EarlierSegments<EarlierPiece>(directory, loader.loadClear.bind(loader), (run) =>
      demux(run, transmuxer, earlyVersions, decryption),
    );
    this.host = { loadReferences: (request) => earlier.before(request), captions: text.captions };
    this.inspector = new Inspector(hls, state.choice, transmuxer, sound, firstPicture, decryption);

    const work = merge(
      ...[earlyVersions, sound, transmuxer, directory, firstPicture, text].map(({ work$ }) => work$),
      nameId3Tags(hls),
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => this.firstCap.lift())),
      capLevels(hls, state, this.firstCap.cap$),
      state.media$.pipe(switchMap((video) => (video ? serve(hls, video, state) : EMPTY))),
    ).subscribe();
    signal.addEventListener('abort', () => work.unsubscribe());
  }

  /** Gives the text that hls.js should read for a master playlist that may mix VVC with another codec. */
  mendMaster(text: string, url: string): Promise<string> {
    return mendMaster(this.hls, this.state, text, url, this.signal);
  }

  settleFirstLevel(): Promise<void> {
    return settleFirstLevel(this.hls, this.state, this.firstCap, this.signal);
  }
}
