import {
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  switchMap,
  take,
  tap,
  timer,
  startWith,
  type Observable,
} from 'rxjs';
import { CLEAR_KEY, keySessionsOf } from '../compat/clear-key.js';
import { drmNameOf, underDrm } from '../containers/encrypted-video.js';
import { commonSystemHeader } from '../containers/encryption/common-system.js';
import { bytesOfHex } from '../containers/encryption/hex.js';
import { missingKey } from '../containers/encryption/key-errors.js';
import { isBuffered } from '../mse/time-ranges.js';
import type { FromPlayer, ToPlayer } from '../pipeline/protocol.js';
import { failElement } from './element-error.js';
import { keyringOf } from './keyring.js';

const LOOK_MILLISECONDS = 25;
/**
 * How long stalled playback waits for a key: if no session is open yet, and if a session is waiting for its licence.
 */
const PATIENCE_MILLISECONDS = { idle: 3000, licence: 20_000 };
/** With less than this many seconds buffered ahead, playback cannot go on. */
const STARVED_SECONDS = 0.5;
/** By this time, a player that opens its sessions from the manifest or from a pssh box has started to do so. */
const PROMPT_MILLISECONDS = 500;

function announce(video: HTMLVideoElement, initData: Uint8Array): void {
  const init = { initDataType: 'cenc', initData: initData.slice().buffer };
  if (globalThis.MediaEncryptedEvent) video.dispatchEvent(new MediaEncryptedEvent('encrypted', init));
}

/** Emits the key once the page has it. If it gives up, it fails the element and emits undefined. */
function waitForKey(video: HTMLVideoElement, keyId: string): Observable<Uint8Array | undefined> {
  const keyring = keyringOf(video);
  let [looks, waited] = [0, 0];

  function look(): { key?: Uint8Array } | undefined {
    const key = keyring.all.get(keyId);
    if (key) return { key };
    const { keySystem = CLEAR_KEY } = keySessionsOf(video) ?? {};
    if (keySystem !== CLEAR_KEY) return (failElement(video, underDrm([drmNameOf(keySystem) ?? keySystem])), {});
    if (!looks++) video.dispatchEvent(new Event('waitingforkey'));
    // video.js opens a session only for a pssh box, and media need not have one.
    if (looks * LOOK_MILLISECONDS === PROMPT_MILLISECONDS && !keySessionsOf(video)?.licences.size)
      announce(video, commonSystemHeader(bytesOfHex(keyId)));
    const canPlayOn = isBuffered(video, video.currentTime + STARVED_SECONDS);
    // Count polls rather than elapsed time, because a busy or frozen page cannot get a licence either.
    waited = canPlayOn ? 0 : waited + LOOK_MILLISECONDS;
    if (waited < PATIENCE_MILLISECONDS[keyring.expectsLicence ? 'licence' : 'idle']) return undefined;
    failElement(video, missingKey(keyId), { isFinal: true });
    return {};
  }

  return timer(LOOK_MILLISECONDS, LOOK_MILLISECONDS).pipe(
    startWith(0),
    map(look),
    filter(Boolean),
    take(1),
    map(({ key }) => key),
  );
}

/** Fires the events of EME that the browser would for its own codecs, and emits the keys that the worker asks for. */
export function supplyKeys(video: HTMLVideoElement, messages$: Observable<FromPlayer>): Observable<ToPlayer> {
  return merge(
    messages$.pipe(
      filter((message) => message.type === 'init-data'),
      tap(({ initData }) => announce(video, initData)),
      ignoreElements(),
    ),
    messages$.pipe(
      filter((message) => message.type === 'need-key'),
      switchMap(({ id, keyId }) =>
        keyId ? waitForKey(video, keyId).pipe(map((key): ToPlayer => ({ type: 'key', id, key }))) : EMPTY,
      ),
    ),
  );
}
