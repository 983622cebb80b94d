// Times the decoder on a small clip, in the player worker.
import { Observable } from 'rxjs';
import type { PlaybackConfig } from '../decoder/held-samples.js';
import { VvcDecoder } from '../decoder/vvc-decoder.js';
import { VvcError } from '../errors.js';
import type { FromPlayer } from '../pipeline/protocol.js';
import { calibrationClip } from './calibration-clip.js';

/** The time limit, counted from the end of the first pass, which waits for the download. The JIT warms up during it. */
const BUDGET_MILLISECONDS = 200;
const MIN_PASSES = 3;

async function run(decoder: VvcDecoder, tell: (message: FromPlayer) => void): Promise<void> {
  const clip = calibrationClip();
  const bits = 8 * clip.reduce((sum, { length }) => sum + length, 0);
  let end: number | undefined;
  for (let passes = 1, isLast = false; !isLast; passes++) {
    const [start, before] = [performance.now(), decoder.stats.decodedSamples];
    clip.forEach((data, timestamp) => decoder.decode({ data, timestamp }));
    await decoder.flush();
    const now = performance.now();
    end ??= now + BUDGET_MILLISECONDS;
    isLast = now >= end && passes >= MIN_PASSES;
    const work = { samples: decoder.stats.decodedSamples - before, bits, seconds: Math.max(now - start, 1) / 1000 };
    tell({ type: 'calibration', work, isLast });
  }
}

/**
 * Reports each pass through the clip. It uses one thread, since so small a clip says nothing about how threads scale.
 */
export function calibrate(config: PlaybackConfig): Observable<FromPlayer> {
  return new Observable((subscriber) => {
    const fail = (cause: unknown) => {
      const { code, message } = cause instanceof VvcError ? cause : new VvcError('decoder-crashed', `${cause}`);
      subscriber.next({ type: 'error', code, message });
    };
    const decoder = new VvcDecoder({ output: (frame) => frame.close(), error: fail });
    const start = async () => {
      const own: PlaybackConfig = { ...config, threads: 1, holdsSamples: true, outputOrder: 'decoding' };
      decoder.configure(own);
      await run(decoder, (message) => subscriber.next(message));
    };
    start().catch(fail);
    return () => decoder.close();
  });
}
