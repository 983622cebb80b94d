export { VvcError, type VvcErrorCode } from '../errors.js';
export type { ColourDescription, PictureReport, Presentation, SequenceOptions } from '../sequence/types.js';
export type * from './types.js';
export { VvcDecoder } from './vvc-decoder.js';
export { installWebCodecs } from './web-codecs/install.js';
export type { WebCodecsOptions } from './web-codecs/types.js';
