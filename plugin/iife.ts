// The script-tag build: its exports are the global `VvcPlayer`, and it defines <vvc-video>.
import './script-chunks.js';
import './element.js';
import { vvcPlugin } from './videojs.js';

export { install, outputOf } from '../src/index.js';
export { attachDash } from './dash.js';
export { attachHls } from './hls.js';
export { attachShaka } from './shaka.js';
export { attachVideojs, vvcPlugin } from './videojs.js';

const { videojs } = globalThis as { videojs?: { registerPlugin?(name: string, plugin: unknown): void } };
videojs?.registerPlugin?.('vvc', vvcPlugin);
