import type Hls from 'hls.js';

/**
 * hls.js holds the first segment of a separate audio track until it knows the picture's first time, and then only
 * notices at its next tick, up to 100 ms later. No SourceBuffer opens before that, so decoding cannot start either.
 * This gives that tick at once. It has no public name; where it is missing, the start is merely later.
 */
export function wakeAudioLoader(hls: Hls): void {
  const { audioStreamController } = hls as unknown as { audioStreamController?: { tick?(): void } };
  audioStreamController?.tick?.();
}
