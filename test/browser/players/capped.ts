// Runs in the page: the adapters, with the decoding-speed cap in the test's hands.
import { outletOf } from '../../../src/shell/output.js';

export { attachDash } from '../../../plugin/dash.js';
export { attachHls } from '../../../plugin/hls.js';
export { attachShaka } from '../../../plugin/shaka.js';
export { vvcPlugin } from '../../../plugin/videojs.js';

/** Shuts out the pipeline's own measurements, and gives the function that sets the cap. */
export function takeOverCap(video: HTMLVideoElement): (cap: number) => void {
  const { speedCap$ } = outletOf(video);
  const setCap = speedCap$.next.bind(speedCap$);
  speedCap$.next = () => {};
  return setCap;
}
