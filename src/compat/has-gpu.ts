let answer: Promise<boolean> | undefined;

/**
 * Without a GPU, Chromium answers a request for WebGL by starting an emulator, which delays the first picture and is
 * slower than our CPU path. Hardware video decoding is a sure sign of a real GPU, and is cheap to ask about.
 */
export function hasGpu(): Promise<boolean> {
  const video = { contentType: 'video/mp4;codecs=avc1.640028', width: 1920, height: 1080, bitrate: 4e6, framerate: 30 };
  return (answer ??= Promise.resolve(navigator.mediaCapabilities?.decodingInfo({ type: 'file', video })).then(
    (info) => info?.powerEfficient ?? false,
    () => false,
  ));
}
