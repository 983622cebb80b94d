import { pathToFileURL } from 'node:url';
import { openMedia } from '../media/node.js';
import type { Media } from '../media/types.js';
import type { Thumbnails } from '../packaging/manifests/presentation.js';
import type { Destination, PictureTrack } from '../packaging/types.js';
import { Faults } from './faults.js';
import { sheetFiles, sheetLayout, sheetName } from './frame-sheets.js';

/** A file's frames by the times of the ladder, whose first picture is at 0. */
async function onLadderTimeline(media: Media, duration: number) {
  const first = await media.frameAt(0);
  const start = first.timestamp / 1e6;
  first.close();
  const frameAt: Media['frameAt'] = (time, options) => media.frameAt(Math.min(start + time, media.duration), options);
  return { duration, width: media.width, height: media.height, frameAt };
}

/** Writes a ladder's previews, from the rendition that is quickest to decode. */
export async function writeThumbnails(
  tracks: readonly PictureTrack[],
  duration: number,
  every: number,
  destination: Destination,
): Promise<Thumbnails> {
  const [track] = tracks.filter(({ coding }) => coding === 'vvc').sort((a, b) => a.format().height - b.format().height);
  const media = await openMedia(pathToFileURL(track.source), { frameRate: track.frameRate[0] / track.frameRate[1] });
  try {
    const film = await onLadderTimeline(media, duration);
    const faults = new Faults();
    const options = { every, onDamage: faults.add };
    let sheetBytes = 0;
    for await (const { name, bytes } of sheetFiles(film, options)) {
      destination.write(name, [bytes]);
      if (name.endsWith('.png')) sheetBytes = Math.max(sheetBytes, bytes.length);
    }
    faults.check();
    return { ...sheetLayout(film, options), every, sheetBytes, template: sheetName('$Number$') };
  } finally {
    media.close();
  }
}
