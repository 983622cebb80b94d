import { VvcError } from '../errors.js';

export const encryptedVideo = (): VvcError =>
  new VvcError(
    'encrypted',
    'The VVC track is encrypted, and script cannot decode DRM-protected video: use another rendition',
  );
