// FFmpeg assumes that the first picture decoded is the first shown. If there are leading pictures, its manifest starts
// after them, and ends too early by the same amount. Players then cut off both ends of the video.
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
 * Corrects the start and the duration of a manifest with one Period, in place, and returns whether it did. A segment is
 * loaded to check only if the manifest starts late or `isFromFfmpeg`.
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
  // Without a timeline, the end is only known to within the rounding. It must not imply an extra segment.
  const { segmentDuration } = suspect;
  const lastEnd = Math.ceil(duration / segmentDuration) * segmentDuration || Infinity;
  const mended = end ?? Math.min(duration + ROUNDING.duration, lastEnd - ROUNDING.start);
  // A manifest may be meant to end early.
  if (Math.abs(mended - duration) < 2 * ROUNDING.duration)
    mpd.setAttribute('mediaPresentationDuration', `PT${mended.toFixed(6)}S`);
  return true;
}
