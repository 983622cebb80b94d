// The ways of colouring blocks. Each takes a picture's blocks, and gives a block's colour and the entries of a legend.
import { legendItem } from '../widgets.js';

/** From dark violet through red to pale yellow, so that it reads by lightness alone. */
export const heat = (share) =>
  `oklch(${0.3 + 0.65 * share} ${0.2 - 0.06 * Math.abs(2 * share - 1)} ${290 + 170 * share})`;

export function rampLegend(low, high) {
  const stops = [0, 0.25, 0.5, 0.75, 1].map(heat).join();
  return [
    legendItem(low),
    legendItem(high, `width: 120px; margin-right: 16px; background: linear-gradient(90deg, ${stops})`),
  ];
}

/** The first that fits a block is its kind. */
const KINDS = [
  ['Intra', '#ff5a5a', ({ mode }) => mode === 'intra'],
  ['Block copy', '#ff9f45', ({ mode }) => mode === 'ibc'],
  ['Palette', '#ffffff', ({ mode }) => mode === 'palette'],
  ['Affine', '#c77dff', ({ prediction }) => prediction.startsWith('affine')],
  ['SbTMVP', '#3fe0e0', ({ prediction }) => prediction === 'sbtmvp'],
  ['GPM or CIIP', '#ffe14d', ({ prediction }) => prediction === 'gpm' || prediction === 'ciip'],
  ['AMVP', '#3d7bff', ({ prediction }) => prediction === 'amvp'],
  ['Skip', '#7d8896', ({ skip }) => skip],
  ['Merge', '#3ddc68', () => true],
];

function byMode(blocks) {
  const kindOf = (block) => KINDS.find(([, , fits]) => fits(block));
  const present = new Set(blocks.map(kindOf));
  return {
    colourOf: (block) => kindOf(block)[1],
    legend: KINDS.filter((kind) => present.has(kind)).map(([name, colour]) =>
      legendItem(name, `background: ${colour}`),
    ),
  };
}

const byAmount = (amountOf, label) => (blocks) => {
  const amounts = blocks.map(amountOf);
  const [least, most] = [Math.min, Math.max].map((pick) => amounts.reduce((a, b) => pick(a, b)));
  return {
    colourOf: (block) => heat(most > least ? (amountOf(block) - least) / (most - least) : 0.5),
    legend:
      most > least
        ? rampLegend(label(least), label(most))
        : [legendItem(`${label(least)} throughout`, `background: ${heat(0.5)}`)],
  };
};

/** A block can cost next to nothing, which a logarithmic scale has no room for. */
const LEAST_BITS_PER_SAMPLE = 0.001;

export const COLOURINGS = {
  'Prediction mode': byMode,
  QP: byAmount(
    ({ qp }) => qp,
    (qp) => `QP ${qp}`,
  ),
  Bits: byAmount(
    ({ bits, width, height }) => Math.log(Math.max(bits / (width * height), LEAST_BITS_PER_SAMPLE)),
    (amount) => `${Number(Math.exp(amount).toPrecision(2))} bits a sample`,
  ),
  'No colours': () => ({ legend: [] }),
};
