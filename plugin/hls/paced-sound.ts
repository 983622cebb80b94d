import { Observable } from 'rxjs';
import { inherited } from '../../src/compat/override.js';
import { takeOverMethods } from '../../src/compat/source-buffer-methods.js';
import { UpdateSteps } from '../../src/compat/source-buffer-update.js';
import { bytesOf } from '../../src/decoder/config.js';
import { appendWhenRoom } from '../../src/mse/append-when-room.js';

/** Under a quarter of a second of 5.1, and an eighth of what the smallest phones hold. */
const PIECE_BYTES = 1 << 17;

/**
 * While subscribed, appends decoded audio to a SourceBuffer in pieces, as playback makes room. A whole segment of it
 * may exceed the browser's quota, which hls.js would treat as an error.
 */
export const paceSound = (buffer: SourceBuffer): Observable<never> =>
  new Observable(() => {
    const lifetime = new AbortController();
    const update = new UpdateSteps(buffer, lifetime.signal);
    const whenIdle =
      (name: 'remove' | 'changeType') =>
      (...args: unknown[]) => {
        update.requireIdle();
        Reflect.apply(inherited(buffer, name), buffer, args);
      };
    function appendBuffer(data: BufferSource): void {
      update.requireIdle();
      const bytes = bytesOf(data).slice();
      const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) || 1 }, (_, i) =>
        bytes.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES),
      );
      update.run(pieces.map((piece) => appendWhenRoom(() => update.append(piece))));
    }
    const methods = {
      appendBuffer,
      remove: whenIdle('remove'),
      changeType: whenIdle('changeType'),
      abort: () => update.abort(),
    };
    takeOverMethods(buffer, methods, lifetime.signal);
    return () => lifetime.abort();
  });
