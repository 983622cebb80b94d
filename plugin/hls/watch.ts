import type Hls from 'hls.js';
import type { Level, LevelDetails } from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { encryptedVideo } from '../../src/containers/encrypted-video.js';
import { warmDecoder$ } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import type { OnNeed } from '../adapter/adapter.js';
import { teachVvc } from './codec-table.js';
import { fail, tellHls } from './errors.js';
import { before, classOf, isVvcLevel, on } from './events.js';
import { wrapLoader } from './fragment-loader.js';
import { startOn } from './level-choice.js';
import { nameVvcLevels, renameSound } from './level-codecs.js';
import type { LoaderClass } from './loading.js';
import type { HlsService } from './service.js';
import type { HlsState } from './state.js';

/** One that names its sound and has no size is of sound alone. */
const mayBeVvc = (level: Level) => isVvcLevel(level) || (!level.videoCodec && (!level.audioCodec || level.height > 0));

const usesDrm = ({ fragments }: LevelDetails) =>
  fragments.some(({ levelkeys = {} }) => Object.values(levelkeys).some((key) => key?.method.startsWith('SAMPLE-AES')));

/** hls.js only opens a SourceBuffer once it has a segment. The decoder can be fetched and compiled in the meantime. */
function warmUp(hls: Hls, prefersNative: boolean): Subscription {
  const expectsVvc = prefersNative ? hls.levels.every(isVvcLevel) : hls.levels.some(isVvcLevel);
  if (!expectsVvc) return Subscription.EMPTY;
  const warming = warmDecoder$.subscribe();
  for (const name of ['BUFFER_CREATED', 'MANIFEST_LOADING', 'MEDIA_DETACHED'] as const)
    warming.add(on(hls, name).subscribe(() => warming.unsubscribe()));
  return warming;
}

/** Keeps `state` true, and passes the errors of hls.js's element on to it. */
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
  const prefersNative = state.prefer === 'native';
  let starting: Promise<HlsService | undefined> | undefined;
  const needService = () => {
    if (!hls.levels.some(mayBeVvc)) return;
    starting = service.need().catch((error) => {
      starting = undefined;
      if (hls.levels.some(isVvcLevel)) fail(hls, error);
      return undefined;
    });
  };

  teachVvc(classOf(hls));
  state.PageLoader = (hls.config.fLoader ?? hls.config.loader) as LoaderClass;
  watching.add(override(hls.config, { fLoader: wrapLoader(state.PageLoader, () => service.started ?? starting) }));
  for (const subscription of [
    ...followMedia(hls, state, changed),
    before(hls, 'MANIFEST_LOADED').subscribe((manifest) => {
      nameVvcLevels(manifest);
      state.decodesGroups = renameSound(manifest);
    }),
    on(hls, 'MANIFEST_PARSED').subscribe(() => {
      startOn(hls, prefersNative ? 'native' : 'vvc');
      needService();
      watching.add(warmUp(hls, prefersNative));
      changed();
    }),
    on(hls, 'LEVEL_LOADED').subscribe(({ levelInfo, details }) => {
      if (isVvcLevel(levelInfo) && usesDrm(details)) fail(hls, encryptedVideo());
    }),
  ]) {
    watching.add(subscription);
  }
  // A player of I-frames has its levels from the start.
  needService();
  return watching;
}
