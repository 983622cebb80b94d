/**
 * Chromium sends a worker's canvas straight to the compositor, even before it is put on the page. That is what makes it
 * worth having, and lets it come in without a blank frame. Other engines have not been measured to do either.
 */
export const compositesWorkerCanvas = (): boolean =>
  'transferControlToOffscreen' in HTMLCanvasElement.prototype && navigator.userAgent.includes('Chrome/');
