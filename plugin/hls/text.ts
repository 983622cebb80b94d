import type Hls from 'hls.js';
import type { Fragment, MetadataSchema } from 'hls.js';
import { filter, merge, tap, type Observable } from 'rxjs';
import type { CaptionHost } from '../../src/text/caption-host.js';
import type { CaptionedPicture } from '../../src/text/caption-reader.js';
import { before, classOf, on } from './events.js';
import { Transmuxer } from './transmuxer.js';

/** A sample as hls.js's own demuxers give it, with cc_data from its count on. */
const userdataOf = ({ start, pairs }: CaptionedPicture) =>
  pairs.map(([type, ...bytes]) => ({
    type: 3,
    payloadType: 4,
    pts: start,
    bytes: Uint8Array.of(0x41, 0xff, 0xfc | type, ...bytes),
  }));

/** hls.js does not know the SEI NAL units of VVC, so it gets their captions in the event that its demuxers would cause. */
export function hlsCaptions(hls: Hls): { captions: CaptionHost; work$: Observable<unknown> } {
  let appended: Fragment | undefined;
  let hasNewCaptions = false;
  const captions: CaptionHost = {
    offer(pictures) {
      const { enableCEA708Captions, renderTextTracksNatively, timelineController } = hls.config;
      const { details, attrs } = hls.levels[appended?.level ?? -1] ?? {};
      const samples = pictures.flatMap(userdataOf);
      if (appended && details && samples.length) {
        hasNewCaptions = true;
        hls.trigger(classOf(hls).Events.FRAG_PARSING_USERDATA, { id: 'main', frag: appended, details, samples });
      }
      const wantsTracks = enableCEA708Captions && renderTextTracksNatively && attrs?.['CLOSED-CAPTIONS'] !== 'NONE';
      // The light build has no caption decoder, and the full one has none for CEA-708.
      return !wantsTracks ? 'all' : timelineController ? 'cea-608' : 'none';
    },
  };
  const work$ = merge(
    before(hls, 'BUFFER_APPENDING').pipe(tap(({ frag }) => frag.type === 'main' && (appended = frag))),
    // hls.js 1.7 holds a new track's cues back until it has appended to a buffer of video alone.
    on(hls, 'BUFFER_APPENDED').pipe(
      filter(({ type }) => type === 'audiovideo' && hasNewCaptions),
      tap((data) => {
        hasNewCaptions = false;
        const timeRanges = { ...data.timeRanges, video: data.timeRanges.audiovideo };
        hls.trigger(classOf(hls).Events.BUFFER_APPENDED, { ...data, type: 'video', timeRanges });
      }),
    ),
  );
  return { captions, work$ };
}

/** The ID3 tags of a transport stream reach hls.js in emsg boxes. This gives them the type that they have with H.264. */
export const nameId3Tags = (hls: Hls): Observable<unknown> =>
  before(hls, 'FRAG_PARSING_METADATA').pipe(
    tap(({ frag, samples }) => {
      if (Transmuxer.isConverted(frag)) for (const sample of samples) sample.type = 'org.id3' as MetadataSchema;
    }),
  );
