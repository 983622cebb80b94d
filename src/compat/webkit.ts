// WebKit's media faults cannot be told by a feature, only by the engine's name.

export const isWebKit = (): boolean => !!globalThis.navigator?.vendor?.startsWith('Apple');

/** WebKitGTK and WPE, which play through GStreamer. */
export const isWebKitOnLinux = (): boolean => isWebKit() && navigator.platform.startsWith('Linux');
