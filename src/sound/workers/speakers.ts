import { USUAL_SPEAKERS } from '../../containers/audio/layouts.js';

/**
 * Puts channels in the order of mono, stereo or 5.1, which are the layouts that every browser mixes down rightly.
 * A speaker that has no channel has no plane.
 */
export function arrangeSpeakers(
  planes: Float32Array[],
  speakers = USUAL_SPEAKERS[planes.length] ?? 'LR',
): (Float32Array | undefined)[] {
  const heard = speakers.replaceAll('-', '');
  const layout = heard === 'C' ? heard : /^(LR|RL)$/.test(heard) ? 'LR' : 'LRCElr';
  return [...layout].map((speaker) => {
    const own = planes.filter((_, i) => speakers[i] === speaker);
    const shared = 'lr'.includes(speaker) ? planes.filter((_, i) => speakers[i] === 'S') : [];
    if (own.length < 2 && !shared.length) return own[0];
    const mix = new Float32Array(planes[0].length);
    for (const plane of [...own, ...shared]) for (let i = 0; i < mix.length; i++) mix[i] += Math.SQRT1_2 * plane[i];
    return mix;
  });
}
