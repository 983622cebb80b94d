/**
 * Whether a `MessagePort` within one process is as fast as `Worker.postMessage`. It is in Chromium. Firefox sends every
 * port's messages through its parent process, and copies the buffers that they transfer. WebKit has not been measured.
 */
export const hasFastPorts = (): boolean => navigator.userAgent.includes('Chrome/');
