import { FIXTURES } from '../hls/open-player.js';
import { masterPlaylist } from '../hls/playlists.js';

const adaptationSet = (attributes: string, name: string, firstNumber: number, priority: number) =>
  `<AdaptationSet mimeType="video/mp4" selectionPriority="${priority}"><Representation id="${priority}" ${attributes}>
    <SegmentTemplate timescale="30" duration="64" startNumber="${firstNumber}" initialization="${name}-init.mp4" media="${name}-$Number$.m4s"/>
  </Representation></AdaptationSet>`;

const mpdOf = (...sets: string[]) =>
  `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-live:2011" type="static" minBufferTime="PT2S" mediaPresentationDuration="PT8.533S"><Period>
    ${sets.join('')}
  </Period></MPD>`;

const VVC_SET = adaptationSet(
  'bandwidth="50000" codecs="vvc1.1.L32.CQA" width="320" height="180"',
  '/media/plain/180p',
  1,
  2,
);
const H264_SET = adaptationSet(
  'bandwidth="900000000" codecs="avc1.42c01e" width="320" height="180"',
  `${FIXTURES}/h264`,
  0,
  1,
);

export const H264_MPD = mpdOf(H264_SET);

/** The same 256 frames in VVC and in H.264. The VVC has the lower bit rate, so that every player starts on it. */
export const MIXED = {
  m3u8: masterPlaylist(
    ['BANDWIDTH=50000,CODECS="vvc1.1.L32.CQA",RESOLUTION=320x180', '/media/plain/180p.m3u8'],
    ['BANDWIDTH=900000000,CODECS="avc1.42c01e",RESOLUTION=320x180', `${FIXTURES}/h264.m3u8`],
  ),
  mpd: mpdOf(VVC_SET, H264_SET),
};
