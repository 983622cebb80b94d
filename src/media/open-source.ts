import { parseKeys } from '../containers/encryption/given-keys.js';
import type { ByteSource } from '../containers/types.js';
import { checkConfig } from '../decoder/config.js';
import { VvcError } from '../errors.js';
import { FrameFinder } from './frame-finder.js';
import { openFile } from './open-file.js';
import { readFrames } from './read-frames.js';
import { survey } from './survey.js';
import type { Media, MediaOptions } from './types.js';

function checkTime(name: string, time: number, least = 0): void {
  if (typeof time === 'number' && time >= least) return;
  throw new VvcError('invalid-call', `${name} must be a number of seconds from ${least} up, not ${String(time)}`);
}

function checkOptions({ threads, frameRate, fetch }: MediaOptions): void {
  checkConfig({ threads });
  if (frameRate !== undefined && !(Number.isFinite(frameRate) && frameRate > 0)) {
    throw new VvcError('invalid-call', `frameRate must be a number above 0, not ${frameRate}`);
  }
  if (fetch !== undefined && typeof fetch !== 'function')
    throw new VvcError('invalid-call', 'fetch must be a function');
}

/** Opens the bytes that `sourceFor` gives. Its signal aborts when they are no longer wanted. */
export async function openSource(
  sourceFor: (signal: AbortSignal) => ByteSource | Promise<ByteSource>,
  options: MediaOptions,
): Promise<Media> {
  checkOptions(options);
  const { threads, baseUrl, frameRate, filmGrain = true } = options;
  const config = { threads, baseUrl, filmGrain };
  const keys = parseKeys(options.keys);
  const keyOf = keys.size ? (keyId: string) => keys.get(keyId) : undefined;
  const life = new AbortController();
  const close = () => life.abort(new VvcError('invalid-call', 'The media is closed'));
  try {
    const file = await openFile(await sourceFor(life.signal), { frameRate, baseUrl, keyOf });
    const finder = new FrameFinder(file, config, life.signal);
    let lastCall: Promise<unknown> = Promise.resolve();
    return {
      duration: file.duration,
      ...(await survey(file)),
      async frameAt(time, { exact = true } = {}) {
        life.signal.throwIfAborted();
        checkTime('time', time);
        const call = lastCall.then(() => (life.signal.throwIfAborted(), finder.find(time, exact)));
        lastCall = call.catch(() => {});
        return call;
      },
      async *frames(range = {}) {
        const { from = 0, to = Infinity, signal } = range;
        checkTime('from', from);
        checkTime('to', to, from);
        yield* readFrames(file, range, config, signal ? [life.signal, signal] : [life.signal]);
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
