/**
 * Chromium sends a worker's canvas straight to the compositor, even before it is on the page. That is the benefit of
 * using one, and lets it be swapped in without a blank frame. Other engines have not been measured to do either.
 */
export const compositesWorkerCanvas = (): boolean =>
  'transferControlToOffscreen' in HTMLCanvasElement.prototype && navigator.userAgent.includes('Chrome/');
