import { defer, map, type OperatorFunction } from 'rxjs';
import { ascii } from '../../containers/bytes.js';
import { textInPlaceOfMedia } from '../../containers/detect-format.js';
import { couldStartBox } from '../../containers/mp4/boxes.js';
import { Mp4Demuxer } from '../../containers/mp4/demuxer.js';
import type { Demuxed } from '../../containers/types.js';
import { VvcError } from '../../errors.js';
import type { AppendContent, AppendFault, StoreRequest } from '../../mse/store-protocol.js';

export type AppendedBytes = Extract<StoreRequest, { kind: 'bytes' }>;

/** A request whose bytes are in the clear. */
export type ClearRequest =
  | Exclude<StoreRequest, AppendedBytes>
  /** `isHolding` means that the last appended bytes are held back, and will come with the next request. */
  | (Omit<AppendedBytes, 'bytes'> & { bytes: Uint8Array; isHolding?: boolean })
  | { kind: 'undecrypted'; faults: AppendFault[] };

/** A request, or the content of its bytes. `isBroken` means that later data does not continue the earlier data. */
export type DemuxedRequest = Exclude<StoreRequest, { kind: 'bytes' }> | (AppendContent & { isBroken?: boolean });

export const opensSegment = (bytes: Uint8Array): boolean =>
  /^(ftyp|styp|sidx|moof.{4}mfhd)/.test(ascii(bytes.subarray(4, 16)));

export const faultOf = (type: AppendFault['type'], { code, message }: VvcError): AppendFault => ({
  type,
  code,
  message,
});

/** Turns appended bytes, which may be cut anywhere, into samples with the container's times. */
export function demux(): OperatorFunction<ClearRequest, DemuxedRequest> {
  return (requests$) =>
    defer(() => {
      let items: Demuxed[] = [];
      let playable: readonly string[] = [];
      let hasTrack = false;
      const receive = (item: Demuxed) => {
        if (item.kind === 'tracks' && !item.tracks.video) {
          const given = item.tracks.otherVideoCodec ?? 'no video';
          const message = `A SourceBuffer for VVC was given ${given}: check the codecs that the manifest names`;
          throw new VvcError('invalid-container', message);
        }
        hasTrack ||= item.kind === 'tracks';
        items.push(item);
      };
      const demuxer = new Mp4Demuxer(receive, { canPlayAudio: (codec) => playable.includes(codec) });

      const read = (bytes: Uint8Array, isHolding = false): DemuxedRequest => {
        const faults: AppendFault[] = [];
        const isGarbage = demuxer.atBoxStart && !couldStartBox(bytes);
        let isBroken = false;
        items = [];
        try {
          if (isGarbage)
            throw textInPlaceOfMedia(bytes) ?? new VvcError('invalid-container', 'The bytes are not MP4 boxes');
          if (demuxer.midSegment && opensSegment(bytes)) {
            demuxer.reset();
            faults.push({ type: 'damage', code: 'invalid-container', message: 'A media segment is cut short' });
          }
          demuxer.push(bytes);
        } catch (error) {
          if (!(error instanceof VvcError)) throw error;
          demuxer.reset();
          isBroken = true;
          // Garbage in mid-stream is left to raise the browser's own decoding error, because players recover from that.
          faults.push(faultOf(isGarbage && hasTrack && !textInPlaceOfMedia(bytes) ? 'damage' : 'error', error));
        }
        return { kind: 'read', items, faults, midSegment: isHolding || demuxer.midSegment, isGarbage, isBroken };
      };

      return requests$.pipe(
        map((request): DemuxedRequest => {
          if (request.kind === 'abort' || request.kind === 'undecrypted') demuxer.reset();
          if (request.kind === 'undecrypted')
            return { kind: 'read', items: [], faults: request.faults, midSegment: false, isBroken: true };
          if (request.kind !== 'bytes') return request;
          playable = request.playableAudio;
          return read(request.bytes, request.isHolding);
        }),
      );
    });
}
