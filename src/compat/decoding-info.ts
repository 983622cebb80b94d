// Every browser says no to VVC in `mediaCapabilities.decodingInfo`, which hls.js, dash.js and Shaka all ask.
import { override } from './override.js';

/** Has `decodingInfo` support the video types that `isOurs` passes. Returns the function that undoes it. */
export function claimDecodingInfo(
  isOurs: (type: string) => boolean,
  isSmooth: (video: VideoConfiguration) => Promise<boolean>,
): () => void {
  const capabilities = navigator.mediaCapabilities;
  if (!capabilities) return () => {};
  const { decodingInfo } = capabilities;
  return override(capabilities, {
    async decodingInfo(configuration: MediaDecodingConfiguration) {
      const { video, audio, type, keySystemConfiguration } = configuration ?? {};
      // Script never sees the samples of a stream under DRM, so there the browser's "no" stands.
      const isForUs = video && type === 'media-source' && !keySystemConfiguration && isOurs(video.contentType);
      if (!isForUs) return decodingInfo.call(capabilities, configuration);
      const supported = !audio || (await decodingInfo.call(capabilities, { type, audio })).supported;
      const smooth = supported && (await isSmooth(video));
      return { supported, smooth, powerEfficient: false, keySystemAccess: null, configuration };
    },
  });
}
