// Changes to a manifest's CODECS, before hls.js chooses the levels that it can play.
import type Hls from 'hls.js';
import type { LevelParsed, ManifestLoadedData } from 'hls.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { playedCodecOf } from '../../src/sound/support.js';
import { classOf } from './events.js';

/** The attribute in which a level's VVC codec gets past the parser of hls.js 1.5. */
export const SET_ASIDE = 'X-VVC-CODEC';

/** That parser drops the levels with unknown codecs from a playlist that has others, and cannot be taught any. */
export const dropsVvcLevels = (hls: Hls): boolean => /^1\.5\./.test(classOf(hls).version);

/** hls.js 1.5 drops each level that has a codec outside its table. */
export function nameVvcLevels({ levels }: ManifestLoadedData): void {
  for (const level of levels.filter(({ attrs }) => attrs[SET_ASIDE])) {
    const { attrs, unknownCodecs = [] } = level;
    attrs.CODECS = [attrs[SET_ASIDE], attrs.CODECS].filter(Boolean).join();
    level.unknownCodecs = [attrs[SET_ASIDE], ...unknownCodecs];
  }
  for (const level of levels.filter(({ unknownCodecs }) => unknownCodecs?.some(hasVvc))) {
    level.videoCodec = [level.unknownCodecs!.find(hasVvc), level.videoCodec].filter(Boolean).join();
    level.unknownCodecs = level.unknownCodecs!.filter((codec) => !hasVvc(codec));
  }
}

const asPlayed = (codecs: string) => [...new Set(codecs.split(',').map(playedCodecOf))].join();

/**
 * hls.js drops a level whose CODECS names audio that the browser cannot play. This substitutes the codec that the
 * browser will get from us, and returns whether it did so for a group of audio renditions.
 */
export function renameSound({ levels, audioTracks }: ManifestLoadedData): boolean {
  const ours = levels.filter(({ videoCodec }) => hasVvc(videoCodec));
  const isTaken = ({ audioCodec }: LevelParsed) => !audioCodec || asPlayed(audioCodec) === audioCodec;
  // Among groups of renditions, one that needs no decoding is the better choice.
  const hasChoice = ours.some(isTaken);
  for (const level of ours) {
    if (level.audioCodec && !(hasChoice && level.attrs.AUDIO)) level.audioCodec = asPlayed(level.audioCodec);
  }
  const renamed = hasChoice
    ? []
    : audioTracks.filter(({ groupId }) => ours.some(({ attrs }) => attrs.AUDIO === groupId));
  for (const track of renamed) track.audioCodec &&= asPlayed(track.audioCodec);
  return renamed.length > 0;
}
