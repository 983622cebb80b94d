import type Hls from 'hls.js';
import type { BufferAppendingData, BufferCodecsData } from 'hls.js';
import { defer, filter, merge, tap, type Observable } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { audioTrack } from '../../src/containers/audio/track.js';
import { concat } from '../../src/containers/bytes.js';
import { remuxSound } from '../../src/containers/remuxer.js';
import { outletOf } from '../../src/shell/output.js';
import { GapFiller } from '../../src/sound/gap-filler.js';
import { soundTypeOf } from '../../src/sound/support.js';
import { before, classOf } from './events.js';
import type { HlsState } from './state.js';

/** If the audio ends less than this many seconds early, the browser plays to the end by itself. */
const HARMLESS_SECONDS = 1;

/** Has a buffer change its type as it comes to each of some appends. hls.js keeps to the codec that its playlist names. */
function changeTypeFor(buffer: SourceBuffer, types: Map<Uint8Array, string>): void {
  const { appendBuffer } = buffer;
  const restore = override(buffer, {
    appendBuffer(data: Uint8Array<ArrayBuffer>) {
      if (types.has(data)) buffer.changeType?.(types.get(data)!);
      appendBuffer.call(buffer, data);
      if (types.delete(data) && !types.size) restore();
    },
  });
}

/** Appends silence where an audio rendition ends before the video. Otherwise the browser would wait there for more. */
export function fillShortRendition(hls: Hls, video: HTMLMediaElement, { buffers$ }: HlsState): Observable<unknown> {
  const { Events } = classOf(hls);
  const outlet = outletOf(video);
  return defer(() => {
    let track: BufferCodecsData['audio'];
    let last: BufferAppendingData | undefined;

    function fill(): void {
      const [own, appending, buffer] = [track, last, buffers$.value?.audio?.buffer];
      const end = hls.levels[hls.loadLevel]?.details?.edge ?? 0;
      const start = hls.audioTracks[hls.audioTrack]?.details?.edge ?? Infinity;
      if (!own?.initSegment || !appending || !buffer || end - start < HARMLESS_SECONDS || !outlet.canvas) return;
      const time = start - (appending.offset ?? 0);
      const pictures = [{ presentationTime: time, decodeTime: time, duration: end - start }];
      const filler = new GapFiller((warning) => outlet.warn(warning, start));
      const [silence] = filler.fill({ runs: [], pictures, patience: 0 }, audioTrack(''));
      const { init, media } = remuxSound(silence);
      // After a seek hls.js appends more of the rendition, and takes the buffer to be as it left it.
      const types = new Map([
        [concat([init!, media]), soundTypeOf(silence.track)],
        [own.initSegment.slice(), `${own.container}; codecs="${own.codec}"`],
      ]);
      changeTypeFor(buffer, types);
      for (const data of [...types.keys()])
        hls.trigger(Events.BUFFER_APPENDING, { ...appending, data: data as Uint8Array<ArrayBuffer> });
    }

    return merge(
      before(hls, 'BUFFER_CODECS').pipe(tap(({ audio }) => audio?.id === 'audio' && (track = audio))),
      before(hls, 'BUFFER_APPENDING').pipe(tap((data) => data.parent === 'audio' && (last = data))),
      before(hls, 'BUFFER_EOS').pipe(
        filter(({ type }) => type === 'audio'),
        tap(fill),
      ),
    );
  });
}
