import type { AudioTrack } from '../types.js';
import { ac3Framing } from './ac3.js';
import { flacBlockSize } from './flac.js';
import { framesIn, type AudioFrame, type Framing } from './frame-splitter.js';
import { mpegAudioFraming } from './mpeg-audio.js';
import { opusDuration } from './opus.js';
import { pcmDuration } from './pcm.js';

/** The formats whose every frame has a header that describes it. */
const FRAMINGS = new Map<string, Framing>([
  ['mp2', mpegAudioFraming],
  ['mp3', mpegAudioFraming],
  ['ac-3', ac3Framing],
  ['ec-3', ac3Framing],
]);

/** The frames of a sample, in a format whose frames describe themselves; else undefined. */
export function describedFrames({ codec }: AudioTrack, data: Uint8Array): AudioFrame[] | undefined {
  const framing = FRAMINGS.get(codec);
  return framing && framesIn(framing, data);
}

/** How long a sample sounds, in seconds. 0 where only a decoder can tell, as for Vorbis. */
export function soundingTime(track: AudioTrack, data: Uint8Array): number {
  if (track.pcm) return pcmDuration(track, data);
  if (track.codec === 'opus') return opusDuration(data);
  if (track.codec === 'flac') return flacBlockSize(data) / track.sampleRate;
  return describedFrames(track, data)?.reduce((sum, frame) => sum + frame.duration, 0) ?? track.frameDuration ?? 0;
}
