// The overlay's controls, its legend, and the facts of the chosen block.
import { counted, legendItem } from '../widgets.js';
import { BlockView } from './block-view.js';
import { COLOURINGS } from './colourings.js';
import { PICKED_COLOUR, VECTOR_COLOURS } from './draw-overlay.js';
import { fillTable } from './probe-tables.js';

const TOOLS = {
  'resampled-reference': 'Resampled reference',
  dmvr: 'DMVR',
  bdof: 'BDOF',
  prof: 'PROF',
  'transform-skip': 'Transform skip',
  'sign-hiding': 'Sign hiding',
  'scaling-list': 'Scaling list',
  ...Object.fromEntries(
    ['bcw', 'smvd', 'isp', 'mrl', 'lfnst', 'mts', 'sbt', 'act'].map((tool) => [tool, tool.toUpperCase()]),
  ),
};
const MODES = { intra: 'Intra', inter: 'Inter', ibc: 'Intra block copy', palette: 'Palette' };
/** The rest are abbreviations. */
const PREDICTIONS = {
  planar: 'planar',
  angular: 'angular',
  merge: 'merge',
  sbtmvp: 'SbTMVP',
  'affine-amvp': 'affine AMVP',
  'affine-merge': 'affine merge',
  palette: '',
};

const find = (selector) => document.querySelector(selector);

function describeVector({ list, x, y, poc }) {
  const samples = `(${x / 16}, ${y / 16})`;
  return poc === undefined ? `${samples} in this picture` : `L${list} ${samples}, POC ${poc}`;
}

function blockRows({ x, y, width, height, mode, prediction, intraMode, skip, qp, bits, vectors, subblocks, tools }) {
  const way = PREDICTIONS[prediction] ?? prediction.toUpperCase();
  const hasNumber = prediction === 'angular' || prediction === 'mip';
  return [
    ['Place', `${width}×${height} at (${x}, ${y})`],
    ['Mode', [MODES[mode], hasNumber ? `${way} ${intraMode}` : way, skip && 'skipped'].filter(Boolean).join(', ')],
    ['QP, bits', `QP ${qp}, ${bits.toFixed(1)} bits`],
    ['Tools', tools.map((tool) => TOOLS[tool]).join(', ') || 'none'],
    ['Vectors', vectors.map(describeVector).join('\n')],
    ['Sub-blocks', subblocks && `${subblocks.size}×${subblocks.size}, the first with those vectors`],
  ];
}

const view = new BlockView(find('#still'), () => {
  fillTable(find('#block'), view.chosen ? blockRows(view.chosen) : []);
  find('#zoom').value = `${view.zoom}×`;
});
let coding;

function vectorLegend(blocks) {
  const isUsed = (list) => blocks.some(({ vectors }) => vectors.some((vector) => vector.list === list));
  return VECTOR_COLOURS.flatMap((colour, list) =>
    isUsed(list) ? legendItem(`L${list} vector`, `height: 2px; vertical-align: middle; background: ${colour}`) : [],
  );
}

function update() {
  const blocks = coding?.blocks ?? [];
  const countOf = (tool) => blocks.filter(({ tools }) => tools.includes(tool)).length;
  for (const option of [...find('#tool').options].slice(1)) {
    option.text = coding ? `${TOOLS[option.value]} (${countOf(option.value)})` : TOOLS[option.value];
  }
  const { colourOf, legend = [] } = coding ? COLOURINGS[find('#colouring').value](blocks) : {};
  const [tool, hasPartition, hasVectors] = [find('#tool').value, find('#partition').checked, find('#vectors').checked];
  if (hasVectors) legend.push(...vectorLegend(blocks));
  const share = `${TOOLS[tool]}: ${countOf(tool)} of ${counted(blocks.length, 'block')}`;
  if (coding && tool) legend.unshift(legendItem(share, `border: 1px solid ${PICKED_COLOUR}`));
  find('#overlay-legend').replaceChildren(...legend);
  view.show(coding, { colourOf, tool, hasPartition, hasVectors });
}

/** Shows what the worker has read of a picture, or nothing. */
export function showBlocks(next) {
  coding?.image.close();
  coding = next;
  update();
}

find('#colouring').append(...Object.keys(COLOURINGS).map((name) => new Option(name)));
find('#tool').append(
  new Option('All blocks', ''),
  ...Object.entries(TOOLS).map(([tool, name]) => new Option(name, tool)),
);
for (const id of ['#colouring', '#tool', '#partition', '#vectors']) find(id).addEventListener('change', update);
find('#zoom-in').addEventListener('click', () => view.zoomBy(2));
find('#zoom-out').addEventListener('click', () => view.zoomBy(0.5));
