/* global VvcPlayer */
import { Notice } from '../notices.js';
import { fillLegend, Timeline } from '../timeline.js';
import { labelSlider } from '../widgets.js';
import { showBlocks } from './block-panel.js';
import { Inspection } from './inspection.js';
import { showMatrices } from './matrices.js';
import { bitsOf, fillTable, pictureRows, streamRows } from './probe-tables.js';

const PICTURES_IN_PLOT = 72;
/** The plot of bits is by their square root, so that an intra picture leaves the others some height. */
const plotted = Math.sqrt;

/** Grid lines at the round numbers that are far enough apart. */
function ticksFor(tallest) {
  const rounds = [1, 2, 5].map((digit) => digit * 10 ** Math.floor(Math.log10(tallest ** 2)));
  const top = rounds.findLast((bits) => plotted(bits) <= tallest);
  return top
    ? [top, top / 10].map((bits) => [plotted(bits), bits < 1000 ? `${bits} bits` : `${bits / 1000} kbit`])
    : [];
}

const find = (selector) => document.querySelector(selector);
const video = find('vvc-video');
const slider = find('[type=range]');
const notice = new Notice(find('.screen'));
const timeline = new Timeline(find('.timeline'), {
  past: 0.5,
  heightOf: (picture) => plotted(bitsOf(picture)),
  ticksFor,
});
let inspection;
let isPlaying = false;
let isReading = false;
let shownMatrices = null;
const relabel = labelSlider(slider, (index) =>
  inspection?.pictures.length ? `${index + 1} of ${inspection.pictures.length}` : '',
);

const chosenPicture = () => inspection.pictures[slider.value];
const indexAt = (time) =>
  Math.max(
    0,
    inspection.pictures.findLastIndex((picture) => picture.time <= time + 0.001),
  );

function showStatus() {
  Object.assign(find('#status'), { textContent: inspection.status, className: inspection.isFaulty ? 'bad' : '' });
}

function showHeaders(index) {
  slider.value = index;
  relabel();
  const { probe, isChecked } = inspection;
  const picture = chosenPicture();
  fillTable(find('#picture'), picture ? pictureRows(picture, probe, isChecked) : []);
  if (!picture) return find('#matrices').replaceChildren((shownMatrices = ''));
  timeline.moveTo(picture.time);
  const matrices = probe.scalingLists[picture.scalingList];
  if (matrices !== shownMatrices) showMatrices(find('#matrices'), (shownMatrices = matrices));
}

/** The picture with its blocks, or why there is none. A stand-in would be taken for the picture itself. */
async function readStill(picture) {
  if (!picture.decoded) return { failure: `It is not decoded: ${picture.withheld.replaceAll('-', ' ')}` };
  const still = await inspection.read(picture);
  const hasRecovered = inspection.isChecked && picture.output;
  return still.damage && !hasRecovered ? { failure: `It depends on a damaged picture. ${still.damage}` } : still;
}

/** Reads one picture at a time, and goes on to whichever has been chosen meanwhile. */
async function showStill() {
  const picture = chosenPicture();
  if (isReading || isPlaying || !picture) return;
  isReading = true;
  const slow = setTimeout(() => (showBlocks(), notice.show('Decoding…')), 300);
  const still = await readStill(picture);
  clearTimeout(slow);
  isReading = false;
  if (isPlaying) return;
  if (picture !== chosenPicture()) return showStill();
  showBlocks(still.failure ? undefined : still);
  notice.show(still.failure && `This picture cannot be shown. ${still.failure}.`);
}

function setPlaying(plays) {
  isPlaying = plays;
  find('#play').textContent = plays ? 'Pause' : 'Play';
  find('#still').hidden = plays;
  if (!plays) return video.pause();
  showBlocks();
  notice.show();
  const { time, duration } = chosenPicture();
  video.currentTime = slider.value === slider.max ? 0 : Math.max(0, time + duration / 2);
  video.play().catch(() => video.error && showFailure());
}

function showFailure() {
  setPlaying(false);
  showBlocks();
  notice.show(`Playback has failed: ${video.error.message}`, () => (video.load(), setPlaying(true)));
}

function stepTo(index) {
  if (!inspection.pictures[index]) return;
  setPlaying(false);
  showHeaders(index);
  showStill();
}

function takeChange(change) {
  showStatus();
  const { probe, pictures } = inspection;
  if (!probe) notice.show(inspection.isFaulty ? 'This file could not be opened.' : 'Opening…');
  if (!change) return;
  if (change === 'headers') {
    fillTable(find('#stream'), streamRows(probe));
    const frameDuration = pictures[0]?.duration || 1 / 30;
    Object.assign(timeline, { frameDuration, span: PICTURES_IN_PLOT * frameDuration });
    for (const picture of pictures) timeline.add(picture);
    slider.max = pictures.length - 1;
    notice.show();
  }
  showHeaders(change === 'headers' ? indexAt(pictures.find(({ output }) => output)?.time) : slider.value);
  if (change === 'headers' || inspection.isFaulty) showStill();
}

/** Opens a file or a URL, and empties the controls that did not give it. */
function open(control, source, name = source.name ?? source) {
  for (const other of find('form').querySelectorAll('select, input')) if (other !== control) other.value = '';
  inspection?.close();
  inspection = new Inspection(source, name, takeChange);
  setPlaying(false);
  slider.max = 0;
  timeline.clear();
  showBlocks();
  showHeaders(0);
  fillTable(find('#stream'), []);
  takeChange();
  video.srcObject = source instanceof Blob ? source : null;
  if (!(source instanceof Blob)) video.src = source;
}

const openSample = (select) => open(select, new URL(`../media/${select.value}`, location.href).href, select.value);

VvcPlayer.outputOf(video).frames$.subscribe(({ time }) => {
  if (!isPlaying) return;
  notice.show();
  showHeaders(indexAt(time));
});
video.addEventListener(
  'waiting',
  () => isPlaying && video.readyState < HTMLMediaElement.HAVE_FUTURE_DATA && notice.show('Waiting…'),
);
video.addEventListener('error', () => isPlaying && showFailure());
video.addEventListener('ended', () => isPlaying && stepTo(slider.valueAsNumber));

slider.addEventListener('input', () => stepTo(slider.valueAsNumber));
find('#play').addEventListener('click', () =>
  isPlaying ? stepTo(slider.valueAsNumber) : chosenPicture() && setPlaying(true),
);
find('#previous').addEventListener('click', () => stepTo(slider.valueAsNumber - 1));
find('#next').addEventListener('click', () => stepTo(slider.valueAsNumber + 1));
timeline.canvas.addEventListener('click', (event) => stepTo(indexAt(timeline.timeAt(event))));

find('#sample').addEventListener('change', ({ target }) => target.value && openSample(target));
find('[type=file]').addEventListener('change', ({ target }) => target.files[0] && open(target, target.files[0]));
find('form').addEventListener('submit', (event) => {
  event.preventDefault();
  open(find('[type=url]'), find('[type=url]').value);
});
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.documentElement.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop' && event.dataTransfer.files[0]) open(undefined, event.dataTransfer.files[0]);
  });
}

fillLegend(find('#timeline-legend'), 'Height is bits, by their square root.');
find('#sample').selectedIndex = 1;
openSample(find('#sample'));
