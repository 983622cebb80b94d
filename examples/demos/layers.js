import { playInCard } from './playback-card.js';
import { fillLegend } from './timeline.js';
import { choices, setFigure } from './widgets.js';

const OUTPUT_LAYER_SETS = [
  ['Auto', undefined],
  ['Base layer', 0],
  ['Both layers', 1],
];
const TIMELINE_SECONDS = 2.2;
const SUB_LAYERS = 6;
const TEMPORAL_IDS = [['Auto', undefined], ...Array.from({ length: SUB_LAYERS }, (_, id) => [`${id}`, id])];
/** The frame rate is measured over at least this many seconds of the stream. */
const RATE_SECONDS = 1;

function offerLayers(card) {
  const { output } = playInCard(card, { timelineOptions: { span: TIMELINE_SECONDS } });
  choices(card.querySelector('.choices'), OUTPUT_LAYER_SETS, (outputLayerSet) => output.setLayers({ outputLayerSet }));
  output.frames$.subscribe(({ layerId }) => setFigure(card, 'layer', layerId ? 'Upper' : 'Base'));
}

function offerSubLayers(card) {
  const timelineOptions = { span: TIMELINE_SECONDS, heightOf: ({ temporalId }) => SUB_LAYERS - temporalId };
  const { video, output } = playInCard(card, { timelineOptions });
  choices(card.querySelector('.choices'), TEMPORAL_IDS, (maxTemporalId) => output.setLayers({ maxTemporalId }));
  let times = [];
  video.addEventListener('seeking', () => (times = []));
  output.events$.subscribe(({ type, maxTemporalId }) => {
    if (type === 'layers') setFigure(card, 'sub-layers', maxTemporalId ? `0 to ${maxTemporalId}` : '0 only');
  });
  output.frames$.subscribe(({ time }) => {
    const seconds = time - times[0];
    if (seconds >= RATE_SECONDS) setFigure(card, 'rate', `${Number((times.length / seconds).toPrecision(2))} fps`);
    if (seconds >= RATE_SECONDS || seconds <= 0) times = [];
    times.push(time);
  });
}

offerLayers(document.querySelector('#layers'));
offerSubLayers(document.querySelector('#sub-layers'));
fillLegend(document.querySelector('.legend'));
