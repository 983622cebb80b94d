// vvc-text.js, which a page only loads for a stream that has text for us to decode.

export { CaptionTracks } from './caption-tracks.js';
export { FileTracks } from './file-tracks.js';
