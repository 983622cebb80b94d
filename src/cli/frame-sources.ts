// Where `decode` gets its frames when it does not read a whole local file.
import { openSeeker } from '../containers/seeking/open-seeker.js';
import { httpSource } from '../containers/sources/http.js';
import type { VideoSample } from '../containers/types.js';
import { requireVideo } from '../containers/video-track.js';
import type { VvcDecoderConfig, VvcFrame } from '../decoder/types.js';
import type { VvcError } from '../errors.js';
import { nodeSourceOf } from '../media/node-sources.js';
import { type FileOptions, openFile, unlock } from '../media/open-file.js';
import { readFrames } from '../media/read-frames.js';
import type { FrameRange } from '../media/types.js';
import { tuneV8 } from './tune-v8.js';

/** All the access units at a URL, in decoding order. */
export async function* samplesAt(
  url: string,
  options: FileOptions,
  onDamage: (error: VvcError) => void,
): AsyncGenerator<VideoSample> {
  const { clear, checked } = await unlock(httpSource(url), options);
  const { seeker } = await openSeeker(clear, options);
  let hasVideo = false;
  for await (const batch of checked(seeker.readFrom(-Infinity))) {
    for (const item of batch) {
      if (item.kind === 'tracks') hasVideo ||= !!requireVideo(item.tracks);
      if (item.kind === 'damage') onDamage(item.error);
      if (item.kind === 'video') yield item.sample;
    }
  }
}

/** Decodes a span of a file or a URL. `onFrame` has each frame only for the length of the call. */
export async function decodeSpan(
  name: string,
  options: FileOptions,
  span: FrameRange,
  config: VvcDecoderConfig,
  onFrame: (frame: VvcFrame) => void,
): Promise<void> {
  const life = new AbortController();
  try {
    tuneV8();
    const file = await openFile(await nodeSourceOf(name, life.signal), options);
    for await (const frame of readFrames(file, span, config, [])) {
      onFrame(frame);
      frame.close();
    }
  } finally {
    life.abort();
  }
}
