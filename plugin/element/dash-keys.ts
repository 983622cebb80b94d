import type * as Dash from 'dashjs';
import { CLEAR_KEY } from '../../src/compat/clear-key.js';
import { bytesOfHex } from '../../src/containers/encryption/hex.js';
import { missingKey } from '../../src/containers/encryption/key-errors.js';
import type { VvcError } from '../../src/errors.js';
import { keyringOf } from '../../src/shell/keyring.js';

const base64Url = (bytes: Uint8Array) =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

/** Has dash.js give the element's `keys` to ClearKey, since the browser decrypts the sound and any other codec. */
export function giveKeys(player: Dash.MediaPlayerClass, video: HTMLVideoElement): void {
  const pairs = [...keyringOf(video).given].map(([keyId, key]) => [base64Url(bytesOfHex(keyId)), base64Url(key)]);
  if (pairs.length) player.setProtectionData({ [CLEAR_KEY]: { clearkeys: Object.fromEntries(pairs) } });
}

/** The error for the first track that is being played and whose key the page does not have. */
export function lackOfKey(player: Dash.MediaPlayerClass, video: HTMLVideoElement): VvcError | undefined {
  const keys = keyringOf(video).all;
  for (const type of ['video', 'audio'] as const) {
    const track = player.getCurrentTrackFor(type) as { normalizedKeyIds?: Set<string> } | null;
    const keyIds = [...(track?.normalizedKeyIds ?? [])];
    if (keyIds.length && !keyIds.some((keyId) => keys.has(keyId))) return missingKey(keyIds[0]);
  }
}
