import { labelSlider, setFigure } from './widgets.js';

const TRANSPORTS = ['HTTP', 'HTTP', 'WebSocket', 'WebSocket'];

const wall = document.querySelector('.wall');
const slider = document.querySelector('[type=range]');

function addCamera(transport, index) {
  wall.append(document.querySelector('template').content.cloneNode(true));
  const card = wall.lastElementChild;
  const video = card.querySelector('vvc-video');
  const url = new URL(`/camera/${index + 1}`, location.href).href;
  card.querySelector('h2').textContent = video.ariaLabel = `Camera ${index + 1} · ${transport}`;
  video.src = transport === 'HTTP' ? url : url.replace('http', 'ws');
  for (const button of card.querySelectorAll('button')) {
    button.onclick = () => fetch(`${url}/${button.name}`, { method: 'POST' });
  }

  const output = window.VvcPlayer.outputOf(video);
  let isCutOff = false;
  const showState = (state) => (setFigure(card, 'state', state).className = state === 'Live' ? 'good' : 'bad');
  output.stats$.subscribe(({ delay }) => {
    setFigure(card, 'delay', delay === undefined ? '–' : `${Math.round(1000 * delay)} ms`);
  });
  output.events$.subscribe(({ type, error }) => {
    if (type === 'random-access') isCutOff = false;
    if (error?.code !== 'load-failed') return;
    isCutOff = true;
    showState('Reconnecting');
  });
  output.frames$.subscribe(() => isCutOff || showState('Live'));
  video.addEventListener('waiting', () => isCutOff || showState('Waiting'));
  video.addEventListener('error', () => showState(video.error.message));
  return video;
}

const videos = TRANSPORTS.map(addCamera);
labelSlider(slider, (seconds) => {
  for (const video of videos) video.latency = seconds;
  return `${Math.round(1000 * seconds)} ms`;
});
