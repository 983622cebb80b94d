// Every browser says no to VVC in `mediaCapabilities.decodingInfo`, which hls.js, dash.js and Shaka all ask.
import { CLEAR_KEY } from './clear-key.js';
import { override } from './override.js';

/** Has `decodingInfo` support the video types that `nativeType` replaces. Returns the function that undoes it. */
export function claimDecodingInfo(
  nativeType: (type: string) => string,
  isSmooth: (video: VideoConfiguration) => Promise<boolean>,
): () => void {
  const capabilities = navigator.mediaCapabilities;
  if (!capabilities) return () => {};
  const { decodingInfo } = capabilities;
  return override(capabilities, {
    async decodingInfo(configuration: MediaDecodingConfiguration) {
      const { video, audio, type, keySystemConfiguration } = configuration ?? {};
      const contentType = video && nativeType(video.contentType);
      // Script never sees the samples of a stream under DRM, so there the browser's "no" stands.
      const isDrm = keySystemConfiguration && keySystemConfiguration.keySystem !== CLEAR_KEY;
      if (type !== 'media-source' || !contentType || contentType === video.contentType || isDrm)
        return decodingInfo.call(capabilities, configuration);
      if (keySystemConfiguration) {
        const info = await decodingInfo.call(capabilities, { ...configuration, video: { ...video, contentType } });
        return { ...info, smooth: info.supported && (await isSmooth(video)), powerEfficient: false, configuration };
      }
      const supported = !audio || (await decodingInfo.call(capabilities, { type, audio })).supported;
      const smooth = supported && (await isSmooth(video));
      return { supported, smooth, powerEfficient: false, keySystemAccess: null, configuration };
    },
  });
}
