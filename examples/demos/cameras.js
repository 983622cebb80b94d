/* global VvcPlayer */
import { findSources } from './camera-sources.js';
import { explainPlayback } from './notices.js';
import { labelSlider, setFigure } from './widgets.js';

const wall = document.querySelector('.wall');
const slider = document.querySelector('[type=range]');

/** Keeps a card's state true to its picture. Gives the function that tells it of a lost connection. */
function showState(card, video) {
  const output = VvcPlayer.outputOf(video);
  const playback = explainPlayback(video);
  const show = (state) => (setFigure(card, 'state', state).className = state === 'Live' ? 'good' : 'bad');
  /** Frames before this time are from a connection that has been lost. */
  let liveFrom = -Infinity;
  const onCut = () => {
    playback.isCutOff = true;
    liveFrom = Infinity;
    show('Reconnecting');
  };
  output.events$.subscribe(({ type, time, error, noOutputBeforeRecovery }) => {
    if (type === 'damage' && error.code === 'load-failed') onCut();
    // Decoding starts afresh on a new connection.
    if (type === 'random-access' && noOutputBeforeRecovery && liveFrom === Infinity) liveFrom = time;
  });
  output.frames$.subscribe(({ time }) => {
    if (time < liveFrom) return;
    playback.isCutOff = false;
    show('Live');
  });
  video.addEventListener('waiting', () => playback.isCutOff || (video.played.length && show('Waiting')));
  video.addEventListener('error', () => show('Failed'));
  return onCut;
}

function addCamera(source, index) {
  wall.append(document.querySelector('template').content.cloneNode(true));
  const card = wall.lastElementChild;
  const video = card.querySelector('vvc-video');
  const name = `Camera ${index + 1}`;
  card.querySelector('h2').textContent = `${name} · ${source.name}`;
  video.ariaLabel = name;
  const troubles = source.connect(video, index + 1, showState(card, video));
  for (const button of card.querySelectorAll('.row button')) {
    button.ariaLabel = `${button.textContent}: ${name}`;
    button.onclick = troubles[button.name];
  }
  VvcPlayer.outputOf(video).stats$.subscribe(({ delay }) => {
    setFigure(card, 'delay', delay === undefined ? '–' : `${Math.round(1000 * delay)} ms`);
  });
  video.addEventListener('emptied', () => setFigure(card, 'delay', '–'));
  return video;
}

try {
  const videos = (await findSources()).map(addCamera);
  labelSlider(slider, (seconds) => {
    for (const video of videos) video.latency = seconds;
    return `${Math.round(1000 * seconds)} ms`;
  });
} catch ({ message }) {
  Object.assign(wall, { role: 'alert', className: 'bad', textContent: `The cameras could not be reached: ${message}` });
}
