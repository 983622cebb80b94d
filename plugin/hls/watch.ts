import type Hls from 'hls.js';
import type { FragmentLoaderContext, Level } from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { underDrm } from '../../src/containers/encrypted-video.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { warmDecoder$ } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import type { OnNeed } from '../adapter/adapter.js';
import { isNativeVideo, offersOf } from '../adapter/offers.js';
import { teachVvc } from './codec-table.js';
import { fail, tellHls } from './errors.js';
import { before, classOf, isVvcLevel, on } from './events.js';
import { wrapLoader } from './fragment-loader.js';
import { startOnWanted } from './level-choice.js';
import { dropsVvcLevels, nameVvcLevels, renameSound } from './level-codecs.js';
import type { LoaderClass } from './loading.js';
import { wrapPlaylistLoader } from './manifest-loader.js';
import { drmOf, takeOverKeys } from './sample-keys.js';
import type { HlsService } from './service.js';
import { skipTransmuxerWorker } from './start-up.js';
import type { HlsState } from './state.js';

/** A level that names an audio codec, and has no video codec or size, is audio-only. */
const mayBeVvc = (level: Level) => isVvcLevel(level) || (!level.videoCodec && (!level.audioCodec || level.height > 0));

/** hls.js only opens a SourceBuffer once it has a segment. The decoder can be fetched and compiled in the meantime. */
function warmUp(hls: Hls, prefersNative: boolean): Subscription {
  const expectsVvc = prefersNative ? hls.levels.every(isVvcLevel) : hls.levels.some(isVvcLevel);
  if (!expectsVvc) return Subscription.EMPTY;
  const warming = warmDecoder$.subscribe();
  for (const name of ['BUFFER_CREATED', 'MANIFEST_LOADING', 'MEDIA_DETACHED'] as const)
    warming.add(on(hls, name).subscribe(() => warming.unsubscribe()));
  return warming;
}

/** Keeps `state` up to date, and passes the element's errors on to hls.js. */
function followMedia(hls: Hls, state: HlsState, changed: () => void): Subscription[] {
  let errors = Subscription.EMPTY;
  const relayErrors = (media: HTMLMediaElement | null) => {
    errors.unsubscribe();
    if (!media) return;
    errors = outletOf(media).events$.subscribe((event) => event.type === 'error' && tellHls(hls, event.error, true));
  };
  const use = (media: HTMLMediaElement | null) => {
    // The cap of one element says nothing of the next.
    state.media$.next(null);
    state.speedCap$.next(Infinity);
    if (media) state.media$.next(media);
    changed();
  };
  return [
    state.media$.subscribe(relayErrors),
    new Subscription(() => errors.unsubscribe()),
    on(hls, 'MEDIA_ATTACHING').subscribe(({ media }) => use(media)),
    on(hls, 'MEDIA_DETACHING').subscribe(() => (state.buffers$.next(undefined), use(null))),
    on(hls, 'BUFFER_RESET').subscribe(() => state.buffers$.next(undefined)),
    before(hls, 'BUFFER_CREATED').subscribe(({ tracks }) => state.buffers$.next(tracks)),
  ];
}

/**
 * Does what cannot wait for the service, and starts that when a manifest offers VVC, or might. Its code loads alongside
 * the media playlist and the first fragment, and hls.js gets no fragment before it runs.
 */
export function watchHls(hls: Hls, state: HlsState, service: OnNeed<HlsService>, changed: () => void): Subscription {
  const watching = new Subscription();
  const { choice } = state;
  let starting: Promise<HlsService | undefined> | undefined;
  /** Set until the level to start on is settled. */
  let settling: typeof starting;
  const needService = () => {
    if (!hls.levels.some(mayBeVvc)) return;
    starting = service.need().catch((error) => {
      starting = undefined;
      if (hls.levels.some(isVvcLevel)) fail(hls, choice, error);
      return undefined;
    });
    const settled: typeof starting = (settling = starting.then(async (started) => {
      await started?.settleFirstLevel();
      if (settling === settled) settling = undefined;
      return started;
    }));
  };
  const serviceFor = ({ frag }: FragmentLoaderContext) =>
    (frag.sn !== 'initSegment' && settling) || (service.started ?? starting);
  const mend = (text: string, url: string) => {
    const { codecs } = offersOf(text);
    const hidesVvc = codecs.includes('') || (dropsVvcLevels(hls) && codecs.some(hasVvc));
    if (!hidesVvc || !codecs.some(isNativeVideo)) return undefined;
    return service
      .need()
      .then((started) => started?.mendMaster(text, url) ?? text)
      .catch(() => text);
  };

  teachVvc(classOf(hls));
  state.PageLoader = (hls.config.fLoader ?? hls.config.loader) as LoaderClass;
  state.PagePlaylistLoader = hls.config.pLoader as LoaderClass | undefined;
  watching.add(
    override(hls.config, {
      fLoader: wrapLoader(state.PageLoader, serviceFor),
      pLoader: wrapPlaylistLoader(state.PagePlaylistLoader, mend),
    }),
  );
  for (const subscription of [
    ...followMedia(hls, state, changed),
    before(hls, 'MANIFEST_LOADED').subscribe((manifest) => {
      nameVvcLevels(manifest);
      choice.offer(
        manifest.levels.some(({ attrs }) => hasVvc(attrs.CODECS)),
        false,
      );
      state.decodesGroups = renameSound(manifest);
    }),
    on(hls, 'MANIFEST_PARSED').subscribe(() => {
      startOnWanted(hls, state);
      needService();
      watching.add(skipTransmuxerWorker(hls).subscribe());
      watching.add(warmUp(hls, choice.prefer === 'native'));
      changed();
    }),
    ...(['LEVEL_LOADED', 'AUDIO_TRACK_LOADED'] as const).map((name) =>
      before(hls, name).subscribe(({ details }) => hls.levels.some(mayBeVvc) && takeOverKeys(hls, details)),
    ),
    on(hls, 'LEVEL_LOADED').subscribe(({ levelInfo, level, details }) => {
      const systems = isVvcLevel(levelInfo ?? hls.levels[level]) ? drmOf(details) : [];
      if (systems.length) fail(hls, choice, underDrm(systems));
    }),
  ]) {
    watching.add(subscription);
  }
  // A player of I-frames has its levels from the start.
  needService();
  return watching;
}
