/* global Hls, VvcPlayer */
// Says over a video why it is not playing. A black or frozen picture alone tells the visitor nothing.
import { element } from './widgets.js';

const PATIENCE_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 2000;
const CHECK_MILLISECONDS = 250;
const ENOUGH_BUFFERED_SECONDS = 0.3;

/** A message over a `.screen`. It is hidden while it has no text. */
export class Notice {
  #text = element('span', { role: 'status' });
  #retry = element('button', { hidden: true }, 'Try again');
  #box = element('div', { className: 'notice' }, this.#text, this.#retry);

  constructor(screen) {
    screen.append(this.#box);
  }

  /** With `retry`, there is a button that calls it. */
  show(text = '', retry) {
    if (this.#text.textContent !== text) this.#text.textContent = text;
    Object.assign(this.#retry, { hidden: !retry, onclick: retry });
  }
}

function hasDataAhead({ buffered, currentTime }) {
  const covers = (_, i) => buffered.start(i) <= currentTime && buffered.end(i) > currentTime + ENOUGH_BUFFERED_SECONDS;
  return Array.from({ length: buffered.length }).some(covers);
}

/**
 * Explains failures and long waits of the video in a `.screen`. `shouldPlay` says whether its clock is meant to run.
 * Gives an object on which the caller can set a `failure`, or that the stream `isCutOff`.
 */
export function explainPlayback(video, shouldPlay = () => !video.paused || video.readyState === 0) {
  const notice = new Notice(video.closest('.screen'));
  const state = { failure: '', isCutOff: false };
  let lastProgress = performance.now();
  VvcPlayer.outputOf(video).frames$.subscribe(() => (lastProgress = performance.now()));
  let lastTime;
  setInterval(() => {
    if (video.currentTime !== lastTime || video.ended || !shouldPlay()) lastProgress = performance.now();
    lastTime = video.currentTime;
    const failure = video.error ? video.error.message || 'the browser gave no reason' : state.failure;
    if (failure) return notice.show(`Playback has failed: ${failure}`, () => location.reload());
    if (performance.now() - lastProgress < PATIENCE_MILLISECONDS) return notice.show();
    if (state.isCutOff) return notice.show('The connection is lost. Trying again…');
    notice.show(hasDataAhead(video) ? 'Waiting for the decoder…' : 'Waiting for the network…');
  }, CHECK_MILLISECONDS);
  return state;
}

/** Plays a playlist through hls.js, which is started again for as long as the network is away. */
export function playHls(video, url, { config, shouldPlay } = {}) {
  const state = explainPlayback(video, shouldPlay);
  const hls = new Hls(config);
  VvcPlayer.attachHls(hls);
  hls.on(Hls.Events.FRAG_LOADED, () => (state.isCutOff = false));
  hls.on(Hls.Events.ERROR, (_, { type, fatal, error }) => {
    if (type === Hls.ErrorTypes.NETWORK_ERROR) {
      state.isCutOff = true;
      const resume = () => (hls.levels.length ? hls.startLoad(video.currentTime) : hls.loadSource(url));
      if (fatal) setTimeout(resume, RETRY_MILLISECONDS);
    } else if (fatal) {
      state.failure = error.message;
    }
  });
  hls.loadSource(url);
  hls.attachMedia(video);
  return hls;
}
