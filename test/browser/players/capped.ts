// Runs in the page: the adapters, with the decoding-speed cap in the test's hands.
import { outletOf } from '../../../src/shell/output.js';
import { deviceFor } from '../../../src/shell/speed/device.js';

export { attachDash } from '../../../plugin/dash.js';
export { attachHls } from '../../../plugin/hls.js';
export { attachShaka } from '../../../plugin/shaka.js';
export { vvcPlugin } from '../../../plugin/videojs.js';

/** Shuts out the calibration and the pipeline's own measurements, and gives the function that sets the cap. */
export function takeOverCap(video: HTMLVideoElement): (cap: number) => void {
  deviceFor({}).known$.next({ calibrated: 1e12, isCalibrated: true, findings: [] });
  const { speedCap$ } = outletOf(video);
  const setCap = speedCap$.next.bind(speedCap$);
  speedCap$.next = () => {};
  return setCap;
}
