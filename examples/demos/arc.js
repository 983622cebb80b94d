import { Lockstep } from './lockstep.js';
import { playInCard } from './playback-card.js';
import { ScreenTally } from './screen-tally.js';
import { throttledLoader } from './throttled-loader.js';
import { fillLegend } from './timeline.js';
import { choices, counted, element, labelSlider, setFigure } from './widgets.js';

const HEIGHTS = [360, 540, 720];
const CHOICES = [
  ['Switch at every segment', 'cycle'],
  ...HEIGHTS.map((height, level) => [`${height}p`, level]),
  ['By bandwidth', 'adapt'],
];

const bandwidth = document.querySelector('#bandwidth');
const playButton = document.querySelector('#play');
let choice = 'cycle';

/** A short buffer and a short memory, so that a change shows within seconds. */
const HLS_CONFIG = {
  fLoader: throttledLoader(() => (choice === 'adapt' ? bandwidth.valueAsNumber : Infinity)),
  maxBufferLength: 2,
  maxMaxBufferLength: 2,
  abrEwmaFastVoD: 1,
  abrEwmaSlowVoD: 2,
  startLevel: 0,
};

function chooseLevel(previous = -1) {
  if (choice === 'cycle') return (previous + 1) % HEIGHTS.length;
  // The ordinary ladder has the higher bit rates, so what hls.js would choose there suits both.
  return choice === 'adapt' ? ordinary.hls.nextAutoLevel : choice;
}

/** Starts hls.js's estimate afresh, since what it has measured so far is of another bandwidth. */
function adapt() {
  ordinary.hls.bandwidthEstimate = 1000 * bandwidth.valueAsNumber;
}

function showChange(card, tally, { time, from, to, atSwitch, late }) {
  setFigure(card, 'switches', tally.switches);
  setFigure(card, 'lost', tally.lost).className = tally.lost ? 'bad' : 'good';
  setFigure(card, 'lost-at-switches', tally.lostAtSwitches).className = tally.lostAtSwitches ? 'bad' : 'good';
  if (from === to) return;
  const losses = [atSwitch && `${counted(atSwitch, 'frame')} lost`, late && `${counted(late, 'frame')} late`];
  const text = `${time.toFixed(2)} s: ${from}p to ${to}p, ${losses.filter(Boolean).join(', ') || 'no frame lost'}`;
  const log = card.querySelector('.log');
  log.prepend(element('li', { className: atSwitch ? 'bad' : late ? '' : 'good' }, text));
  log.children[2]?.remove();
}

function addLadder(card) {
  card.append(document.querySelector('template').content.cloneNode(true));
  const player = playInCard(card, { config: HLS_CONFIG, shouldPlay: () => !lockstep.isPaused });
  const { video, output } = player;
  video.ariaLabel = card.querySelector('h2').textContent;
  const tally = new ScreenTally(video, output, (change) => showChange(card, tally, change));
  lockstep.add(player, () => tally.loop(video.duration));
  return player;
}

const lockstep = new Lockstep(chooseLevel);
const [, ordinary] = [...document.querySelectorAll('[data-source]')].map(addLadder);

const choose = choices(document.querySelector('#levels'), CHOICES, (chosen) => {
  choice = chosen;
  bandwidth.parentElement.classList.toggle('unused', choice !== 'adapt');
  if (choice === 'adapt') adapt();
});
choose(choice);
labelSlider(bandwidth, (kilobits) => `${kilobits} kbit/s`);
bandwidth.addEventListener('input', () => choose('adapt'));
playButton.addEventListener('click', () => {
  lockstep.isPaused = !lockstep.isPaused;
  playButton.textContent = lockstep.isPaused ? 'Play' : 'Pause';
});
fillLegend(document.querySelector('.legend'));
