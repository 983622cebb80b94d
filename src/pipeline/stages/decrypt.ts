import { concatMap, defer, of, tap, type OperatorFunction } from 'rxjs';
import { concat } from '../../containers/bytes.js';
import { Mp4Decryptor } from '../../containers/encryption/mp4-decryptor.js';
import { couldStartBox } from '../../containers/mp4/boxes.js';
import { VvcError } from '../../errors.js';
import type { StoreRequest } from '../../mse/store-protocol.js';
import { faultOf, opensSegment, type AppendedBytes, type ClearRequest } from './demux.js';

/** What decryption needs from the page. */
export interface KeySupply {
  /** Resolves to undefined if `signal` aborts, or if there is no key. The page reports a missing key itself. */
  keyOf(keyId: string, isVideo: boolean, signal: AbortSignal): Promise<Uint8Array | undefined>;
  announce(initData: Uint8Array): void;
}

/** Turns appended bytes that are under Common Encryption into clear MP4. Other bytes pass through. */
export function decrypt(keys: KeySupply): OperatorFunction<StoreRequest, ClearRequest> {
  return (requests$) =>
    defer(() => {
      let waiting = new AbortController();
      let lacksKey = false;
      const decryptor = new Mp4Decryptor({
        async keyOf(keyId, isVideo) {
          const key = await keys.keyOf(keyId, isVideo, waiting.signal);
          lacksKey = !key;
          return key;
        },
        onSystemHeaders: (boxes) => keys.announce(boxes.slice()),
      });

      async function read(request: AppendedBytes): Promise<ClearRequest> {
        const { bytes } = request;
        // Leave garbage and truncated segments to the demuxer, which has the right error messages for them.
        const isGarbage = decryptor.atBoxStart && !couldStartBox(bytes);
        if (isGarbage || opensSegment(bytes)) decryptor.end();
        if (isGarbage) return request;
        const wasHolding = decryptor.isHolding;
        // The page may have withdrawn a key, or given another for its id.
        decryptor.forgetKeys();
        lacksKey = false;
        try {
          const parts = await decryptor.push(bytes);
          const { isEncrypted, isHolding } = decryptor;
          const isAsGiven = !isEncrypted && !wasHolding && !isHolding;
          return isAsGiven ? request : { ...request, bytes: concat(parts), isHolding };
        } catch (error) {
          if (!(error instanceof VvcError)) throw error;
          decryptor.end();
          if (!decryptor.isEncrypted && error.code !== 'encrypted') return request;
          const type = error.code === 'invalid-container' ? 'damage' : 'error';
          return { kind: 'undecrypted', faults: lacksKey ? [] : [faultOf(type, error)] };
        }
      }

      return requests$.pipe(
        // An abort must act at once, rather than queue behind the append that it cancels.
        tap(({ kind }) => kind === 'abort' && waiting.abort()),
        concatMap((request) => {
          if (request.kind === 'abort') {
            decryptor.end();
            waiting = new AbortController();
          }
          return request.kind === 'bytes' ? read(request) : of(request);
        }),
      );
    });
}
