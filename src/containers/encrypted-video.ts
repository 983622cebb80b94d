import { VvcError } from '../errors.js';

export const encryptedVideo = (): VvcError =>
  new VvcError(
    'encrypted',
    'The VVC track is under DRM or an encryption that cannot be decrypted here: use another rendition',
  );

/** The usual name of a DRM system, from its key system, its id in a manifest or its KEYFORMAT. */
export function drmNameOf(system: string): string | undefined {
  if (/widevine|edef8ba9-/i.test(system)) return 'Widevine';
  if (/playready|9a04f079-|79f0049a-/i.test(system)) return 'PlayReady';
  if (/^com\.apple\.|94ce86fb-/i.test(system)) return 'FairPlay';
}

export const underDrm = (names: readonly string[]): VvcError =>
  new VvcError(
    'encrypted',
    `The VVC track is under ${names.join(' and ')}, and script cannot decode DRM-protected video: use another rendition`,
  );
