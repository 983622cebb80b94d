// No browser can remove a track that `addTextTrack` made, so the next source would inherit it. That of a <track>
// element goes with the element. But the element loads its file when the track is first enabled, and Chromium
// then drops the cues that script has added.

export type TrackAttributes = Partial<Pick<HTMLTrackElement, 'kind' | 'label' | 'srclang' | 'default'>>;

/** Gives a video a text track for script to fill, until `signal` aborts. */
export function removableTrack(
  video: HTMLMediaElement,
  attributes: TrackAttributes,
  mode: TextTrackMode,
  signal: AbortSignal,
): Pick<TextTrack, 'addCue' | 'removeCue'> {
  const src = URL.createObjectURL(new Blob(['WEBVTT\n\n'], { type: 'text/vtt' }));
  const element = Object.assign(video.ownerDocument.createElement('track'), attributes, { src });
  const { track } = video.appendChild(element);
  // Beside a track that is showing, Chromium shows a new one too, unless script has changed its mode.
  track.mode = 'hidden';
  track.mode = mode;
  signal.addEventListener('abort', () => {
    track.mode = 'disabled';
    element.remove();
    URL.revokeObjectURL(src);
  });

  const cues = new Set<TextTrackCue>();
  const restore = () => cues.forEach((cue) => cue.track || track.addCue(cue));
  for (const type of ['load', 'error']) element.addEventListener(type, restore);
  return {
    addCue(cue) {
      cues.add(cue);
      track.addCue(cue);
    },
    removeCue(cue) {
      cues.delete(cue);
      cue.track?.removeCue(cue);
    },
  };
}
