import { Observable } from 'rxjs';
import type { PlaybackConfig } from '../decoder/held-samples.js';
import { VvcDecoder } from '../decoder/vvc-decoder.js';
import { calibrationClip } from './calibration-clip.js';

/** An intra picture and an inter picture. */
const PICTURES = 2;

/**
 * Keeps the decoder's workers up while subscribed. Engines compile each function at its first call, so a cold decoder is
 * given a few pictures while the first segment downloads. Playback reports whatever goes wrong.
 */
export function warmUp(config: PlaybackConfig, isCold: boolean): Observable<never> {
  return new Observable(() => {
    const decoder = new VvcDecoder({ output: (frame) => frame.close(), error: () => {} });
    const own: PlaybackConfig = { ...config, holdsSamples: true, outputOrder: 'decoding' };
    decoder.configure(own);
    for (const [timestamp, data] of calibrationClip()
      .slice(0, isCold ? PICTURES : 0)
      .entries())
      decoder.decode({ data, timestamp });
    return () => decoder.state !== 'closed' && decoder.close();
  });
}
