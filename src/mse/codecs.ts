import { playedCodecOf } from '../sound/support.js';

const VVC_CODEC = /^vv[ci]1(\.|$)/;
const CODECS_PARAMETER = /;\s*codecs\s*=\s*["']?([^"';]*)/i;

const split = (codecs: string | null | undefined) => (codecs ?? '').split(',').map((codec) => codec.trim());
const codecsOf = (mimeType: string) => split(CODECS_PARAMETER.exec(mimeType)?.[1]);

/** Whether an RFC 6381 codec string, or a comma-separated list of them, names VVC. */
export function hasVvc(codecs: string | null | undefined): boolean {
  return split(codecs).some((codec) => VVC_CODEC.test(codec));
}

/** The VVC codec string in a MIME type for MP4 video. Under `audio/mp4`, as hls.js first probes it, there is none. */
export function vvcCodecOf(mimeType: string): string | undefined {
  return /^\s*video\/mp4\s*;/i.test(mimeType) ? codecsOf(mimeType).find(hasVvc) : undefined;
}

/** The MIME type for MP4 with a video codec and, if there is one, a sound codec. */
export const mp4Type = (...codecs: (string | undefined)[]): string => `video/mp4; codecs="${codecs.filter(Boolean)}"`;

/** The same MIME type with another video codec in place of VVC, and with its sound as the browser will get it. */
export function replaceVvc(mimeType: string, videoCodec: string): string {
  const others = codecsOf(mimeType).filter((codec) => !hasVvc(codec));
  return mp4Type(videoCodec, ...new Set(others.map(playedCodecOf)));
}
