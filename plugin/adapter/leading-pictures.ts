// FFmpeg takes the first picture that is decoded for the first that is shown. Where leading pictures follow it, its
// manifest starts after those, and ends too soon by as much. Players then leave out both ends of the film.
import { durationOf, type Representation } from '../../src/containers/manifests/dash.js';
import { videoOf } from '../../src/containers/video-track.js';
import { hasVvc } from '../../src/mse/codecs.js';
import type { SegmentLoader } from './segment-loader.js';
import { demuxAsStated } from './stated-media.js';

/** Manifests round times, a duration to a tenth of a second. */
const ROUNDING = { start: 0.002, duration: 0.1 };

/** When the first segment's first sample and its first picture are shown, in seconds, by the times that FFmpeg saw. */
async function readOpening({ init, segments }: Representation, loader: SegmentLoader) {
  const parts = await Promise.all([init!, segments()[0]].map((part) => loader.loadClear(part)));
  const times = videoOf(demuxAsStated(parts)).map(({ presentationTime }) => presentationTime);
  return { stated: times[0], shown: Math.max(Math.min(...times), 0) };
}

/**
 * Mends the start and the duration of a manifest with one Period, in its document, and says whether it has. Only one
 * that starts late, or that `isFromFfmpeg`, costs a look at a segment.
 */
export async function allowForLeadingPictures(
  periods: Representation[][],
  loader: SegmentLoader,
  isFromFfmpeg: boolean,
): Promise<boolean> {
  const ours = periods.length === 1 ? periods[0].filter(({ codecs, init }) => hasVvc(codecs) && init) : [];
  const mpd = ours[0]?.element.ownerDocument.documentElement;
  if (!mpd || mpd.getAttribute('type') === 'dynamic') return false;
  const suspect = ours.find(({ timeline }) => (timeline ? timeline.start > timeline.periodStart : isFromFfmpeg));
  const opening = suspect && (await readOpening(suspect, loader).catch(() => {}));
  if (!opening || !(opening.stated - opening.shown > ROUNDING.start)) return false;

  const lead = opening.stated - opening.shown;
  const end = suspect.timeline && suspect.timeline.end() - suspect.timeline.periodStart;
  for (const { timeline } of ours) {
    if (timeline && Math.abs(timeline.start - opening.stated) < ROUNDING.start) timeline.startAt(opening.shown);
  }
  const duration = durationOf(mpd) + lead;
  // Without a timeline, the end is only known to within the rounding. It must not call for another segment.
  const { segmentDuration } = suspect;
  const lastEnd = Math.ceil(duration / segmentDuration) * segmentDuration || Infinity;
  const mended = end ?? Math.min(duration + ROUNDING.duration, lastEnd - ROUNDING.start);
  // A manifest may be meant to end early.
  if (Math.abs(mended - duration) < 2 * ROUNDING.duration)
    mpd.setAttribute('mediaPresentationDuration', `PT${mended.toFixed(6)}S`);
  return true;
}
