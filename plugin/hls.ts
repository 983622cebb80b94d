import type Hls from 'hls.js';
import type { LevelDetails } from 'hls.js';
import {
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  Observable,
  skip,
  startWith,
  Subscription,
  switchMap,
  tap,
} from 'rxjs';
import { encryptedVideo } from '../src/containers/video-track.js';
import { VvcError } from '../src/errors.js';
import { install } from '../src/shell/install.js';
import { noteElement } from '../src/mse/element-finder.js';
import { wakeAudioLoader } from '../src/compat/hls-audio-wait.js';
import { override } from '../src/compat/override.js';
import { failElement } from '../src/shell/element-error.js';
import { registerHost } from '../src/shell/host.js';
import { outletOf } from '../src/shell/output.js';
import { speedCapOf } from '../src/shell/speed-cap.js';
import type { InstallOptions } from '../src/pipeline/types.js';
import { hlsCaptions, nameId3Tags } from './hls/text.js';
import { teachVvc } from './hls/codec-table.js';
import { EarlierSegments } from './hls/earlier-segment.js';
import { EarlyVersions } from './hls/early-versions.js';
import { before, classOf, isVvcLevel, on } from './hls/events.js';
import { FirstPicture } from './hls/first-picture.js';
import { wrapLoader } from './hls/fragment-loader.js';
import { trueFragmentTimes } from './hls/fragment-times.js';
import { abandonVvc, capLevels, startOn } from './hls/level-choice.js';
import { keepLiveDelay } from './hls/live-delay.js';
import type { LoaderClass } from './hls/loading.js';
import { attachOwnPlayers } from './hls/own-players.js';
import { fillShortRendition } from './hls/short-rendition.js';
import { HlsSound } from './hls/sound.js';
import { skipTransmuxerWorker, warmUp } from './hls/start-up.js';
import { Transmuxer } from './hls/transmuxer.js';
import { TsReader } from './hls/ts-reader.js';

/** The settings of `attachHls`. */
export interface HlsOptions extends InstallOptions {
  /**
   * What to play when a playlist offers both VVC and a codec of the browser's. `auto`, the default, starts on VVC and
   * moves to the other codec if the machine cannot keep up.
   */
  prefer?: 'auto' | 'vvc' | 'native';
}

const attachments = new WeakMap<Hls, () => void>();

const usesDrm = ({ fragments }: LevelDetails) =>
  fragments.some(({ levelkeys = {} }) => Object.values(levelkeys).some((key) => key?.method.startsWith('SAMPLE-AES')));

function tellHls(hls: Hls, error: VvcError, fatal: boolean): void {
  const { Events, ErrorTypes, ErrorDetails } = classOf(hls);
  // Pages answer a fatal media error with `recoverMediaError`, which would only meet this one again.
  hls.trigger(Events.ERROR, { type: ErrorTypes.OTHER_ERROR, details: ErrorDetails.INTERNAL_EXCEPTION, fatal, error });
}

/** Carries on in another codec, if the playlist has one. Says whether it has. */
function recover(hls: Hls, error: VvcError): boolean {
  const recovers = abandonVvc(hls);
  if (recovers) tellHls(hls, error, false);
  return recovers;
}

function fail(hls: Hls, error: VvcError): void {
  if (hls.media) failElement(hls.media, error);
  else if (!recover(hls, error)) tellHls(hls, error, true);
}

/** All that goes on while hls.js has an element. */
function serve(hls: Hls, video: HTMLMediaElement, earlier: EarlierSegments, { prefer = 'auto' }: HlsOptions) {
  const outlet = outletOf(video);
  noteElement(video);
  const hooks = { loadReferences: earlier.before.bind(earlier), recover: recover.bind(null, hls) };
  // The cap is applied as the index of a level, which another manifest makes untrue.
  const cap$ = on(hls, 'MANIFEST_PARSED').pipe(
    startWith(undefined),
    switchMap(() => speedCapOf(video)),
  );
  return merge(
    new Observable(() => registerHost(video, hooks)),
    outlet.events$.pipe(tap((event) => event.type === 'error' && tellHls(hls, event.error, true))),
    capLevels(hls, cap$, prefer !== 'vvc'),
    before(hls, 'BUFFER_APPENDING').pipe(
      filter(({ frag }) => frag.type === 'main'),
      distinctUntilChanged((a, b) => a.frag.cc === b.frag.cc),
      skip(1),
      tap(() => outlet.discontinuities$.next()),
    ),
    trueFragmentTimes(hls, video),
    fillShortRendition(hls, video),
    hlsCaptions(hls, video),
    keepLiveDelay(hls, video),
    on(hls, 'INIT_PTS_FOUND').pipe(tap(() => queueMicrotask(() => wakeAudioLoader(hls)))),
  );
}

/**
 * Lets an hls.js instance play VVC. Call it before `loadSource`. It returns the function that undoes it, which
 * `hls.destroy()` also does.
 */
export function attachHls(hls: Hls, options: HlsOptions = {}): () => void {
  if (typeof hls?.on !== 'function' || !classOf(hls).Events) {
    throw new VvcError('invalid-call', 'attachHls takes an instance of hls.js');
  }
  if (![undefined, 'auto', 'vvc', 'native'].includes(options.prefer)) {
    throw new VvcError('invalid-call', `attachHls: prefer must be 'auto', 'vvc' or 'native', not ${options.prefer}`);
  }
  const attachment = new Subscription(install(options));
  attachments.get(hls)?.();
  teachVvc(classOf(hls));

  const PageLoader = (hls.config.fLoader ?? hls.config.loader) as LoaderClass;
  const reader = new TsReader();
  const sound = new HlsSound(hls);
  const earlyVersions = new EarlyVersions(hls);
  const transmuxer = new Transmuxer(hls, sound, earlyVersions);
  const earlier = new EarlierSegments(hls, PageLoader, reader, earlyVersions);
  const firstPicture = new FirstPicture(hls);
  const onError = (error: VvcError) => fail(hls, error);
  const onDamage = (error: VvcError) =>
    hls.media && outletOf(hls.media).events$.next({ type: 'damage', time: hls.media.currentTime, error });
  attachment.add(
    override(hls.config, {
      fLoader: wrapLoader(PageLoader, { hls, reader, transmuxer, sound, firstPicture, onDamage, onError }),
    }),
  );

  const media$ = merge(
    on(hls, 'MEDIA_ATTACHING').pipe(map(({ media }) => media)),
    on(hls, 'MEDIA_DETACHING').pipe(map(() => null)),
  );
  const work$ = merge(
    earlyVersions.work$,
    sound.work$,
    transmuxer.work$,
    earlier.work$,
    firstPicture.work$,
    attachOwnPlayers(hls, (player) => {
      const detachOwn = new Subscription(attachHls(player, options));
      detachOwn.add(on(player, 'DESTROYING').subscribe(() => detachOwn.unsubscribe()));
      attachment.add(detachOwn);
    }),
    nameId3Tags(hls),
    on(hls, 'MANIFEST_LOADING').pipe(tap(() => reader.reset())),
    on(hls, 'MANIFEST_PARSED').pipe(
      tap(() => startOn(hls, options.prefer === 'native' ? 'native' : 'vvc')),
      switchMap(() => merge(warmUp(hls, options.prefer === 'native'), skipTransmuxerWorker(hls))),
    ),
    on(hls, 'LEVEL_LOADED').pipe(
      filter(({ levelInfo, details }) => isVvcLevel(levelInfo) && usesDrm(details)),
      tap(() => onError(encryptedVideo())),
    ),
    media$.pipe(
      startWith(hls.media),
      switchMap((video) => (video ? serve(hls, video, earlier, options) : EMPTY)),
    ),
  );
  attachment.add(work$.subscribe());

  const detach = () => attachment.unsubscribe();
  attachment.add(on(hls, 'DESTROYING').subscribe(detach));
  attachments.set(hls, detach);
  return detach;
}
