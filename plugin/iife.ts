// The script-tag build: its exports are the global `VvcPlayer`, and it defines <vvc-video>.
import './script-chunks.js';
import { patchVideoDecoder } from '../src/decoder/web-codecs/patch.js';
import type { WebCodecsOptions } from '../src/decoder/web-codecs/types.js';
import { sideFileUrl } from '../src/side-files.js';
import { vvcPlugin } from './videojs.js';

export { install, outputOf, version } from '../src/index.js';
export { attachDash } from './dash.js';
export { attachVideo } from './element.js';
export { attachHls } from './hls.js';
export { attachShaka } from './shaka.js';
export { attachVideojs, vvcPlugin } from './videojs.js';

/** The decoder's half is a side file of its own, so that pages which only play do not load it with the worker script. */
const loadRelay = ({ baseUrl }: WebCodecsOptions) =>
  import(sideFileUrl(baseUrl, 'vvc-webcodecs.js', () => new URL('vvc-webcodecs.js', import.meta.url)).href);

export const installWebCodecs = (options?: WebCodecsOptions) => patchVideoDecoder(loadRelay, options);

const { videojs } = globalThis as { videojs?: { registerPlugin?(name: string, plugin: unknown): void } };
videojs?.registerPlugin?.('vvc', vvcPlugin);
