// As much of the DOM as text tracks need, for Node.
import { setMaxListeners } from 'node:events';
import type { Warning } from '../../src/warnings.js';

export class FakeCue {
  track?: FakeTrack;
  constructor(
    public startTime: number,
    public endTime: number,
    public text: string,
  ) {
    if (!Number.isFinite(startTime) || Number.isNaN(endTime))
      throw new TypeError(`A cue from ${startTime} to ${endTime}`);
  }
}

export class FakeTrack {
  mode = 'disabled';
  readonly cues = new Set<FakeCue>();

  addCue(cue: FakeCue): void {
    this.cues.add(Object.assign(cue, { track: this }));
  }

  removeCue(cue: FakeCue): void {
    if (!this.cues.delete(cue)) throw new Error('The cue is not in the track');
    cue.track = undefined;
  }
}

/** An element that takes <track> children, with what the side file is given of it. */
export function fakeOutput() {
  Object.assign(globalThis, { VTTCue: FakeCue });
  const elements: any[] = [];
  const warnings: Warning[] = [];
  const lifetime = new AbortController();
  setMaxListeners(0, lifetime.signal);
  const createElement = () => {
    const element = {
      track: new FakeTrack(),
      addEventListener() {},
      remove: () => elements.splice(elements.indexOf(element), 1),
    };
    return element;
  };
  const video: any = {
    currentTime: 0,
    duration: 100,
    buffered: { length: 0 },
    textTracks: [],
    ownerDocument: { createElement },
    appendChild: (element: object) => (elements.push(element), element),
  };
  const output = { video, signal: lifetime.signal, warn: (warning: Warning) => void warnings.push(warning) };
  return { output, video, elements, warnings, lifetime };
}

/** The cues of a <track> element in order, as start and end in frames, and text. */
export const cuesOf = ({ track }: { track: FakeTrack }) =>
  [...track.cues]
    .sort((a, b) => a.startTime - b.startTime)
    .map(({ startTime, endTime, text }) => [Math.round(startTime * 30), Math.round(endTime * 30), text]);
